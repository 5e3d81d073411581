#:project ../src/Retrocost/Retrocost.csproj
#:property PublishAot=false

// A robust program with countably many constraints. Reserves of gas and hydro must cover every mix t of cold
// and drought: t gas + (1 − t) hydro ≥ t (1 − t). At what costs are the reserves that are held the cheapest?
using Retrocost;

// Stage n holds the n-th mix: 1/2, 1/4, 3/4, 1/8, 3/8 and so on.
static double Mix(int stage) => ((2.0 * stage) + 1) / (2 << int.Log2(stage)) - 1;

// A column may have only finitely many entries, so each stage gets its own free copy of the reserves.
var bounds = new EndlessBounds(CostBound: 10) { LaterWeights = _ => 0 };
var grid = LinearProgram.CreateEndless(discount: 0.9, bounds, (n, stage) =>
{
    foreach (var (reserve, cost) in new[] { ("gas", 3), ("hydro", 4) })
    {
        if (n == 1)
        {
            stage.Column(reserve, cost);
        }
        else
        {
            stage.Column(reserve, cost: 0).Frozen().Weight(0);
            stage.Row($"same {reserve}").Add(reserve).Add(reserve, -1, lag: 1).EqualTo(0);
        }
    }

    var t = Mix(n);
    stage.Row("cover").Add("gas", t).Add("hydro", 1 - t).AtLeast(t * (1 - t));
});

var answer = grid.NearestCosts((n, reserve) => reserve == "gas" ? 25.0 / 64 : 9.0 / 64);
foreach (var change in answer.Changes)
{
    Console.WriteLine($"{change.Name}: {change.Old:F2} becomes {change.New:F2}");
}

Console.WriteLine($"Distance: {answer.Distance:F4}");
