using System.Text.Json;
using Retrocost.Formats.Output;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Report;

/// <summary>The data of a fit's charts, pooled so that a log over any number of states draws quickly.</summary>
internal sealed class FitCharts
{
    private const int MostPoints = 250;
    private const int MostActions = 100;
    private const int CalibrationPoints = 10;

    private readonly FitResult fit;
    private readonly List<string[]> points;
    private readonly Dictionary<string, int> pointOf = [];

    public FitCharts(FitResult fit)
    {
        this.fit = fit;
        var states = InOrder([.. fit.Shares.Select(share => share.State).Distinct()]);
        StatesPerPoint = Math.Max(1, (states.Count + MostPoints - 1) / MostPoints);
        points = [.. states.Chunk(StatesPerPoint)];
        foreach (var (place, state) in states.Index())
            pointOf[state] = place / StatesPerPoint;
    }

    public int StatesPerPoint { get; }

    public string Pack() =>
        PackedJson.Of(json =>
        {
            json.Names(
                "states",
                points.Select(states => states.Length == 1 ? states[0] : $"{states[0]} to {states[^1]}")
            );
            json.WriteBoolean("isScale", pointOf.Keys.All(state => NumberOf(state) is not null));

            // The rarer actions come first, since they are what a model of a habit must get right.
            var actions = fit
                .Shares.GroupBy(share => share.Action)
                .OrderByDescending(Taken)
                .Take(MostActions)
                .Reverse();
            var byType = fit.Types.Select(type => type.Actions.ToLookup(share => share.Action)).ToList();
            json.Objects("actions", actions, shares =>
            {
                json.WriteString("name", PlainText.Visible(shares.Key));
                json.Object("byState", () => Write(json, ByState(shares)));
                json.Object("byPrediction", () => Write(json, ByPrediction(shares)));
                json.Objects("byType", byType, type => Write(json, ByState(type[shares.Key])));
            });
        });

    private static double Taken(IEnumerable<ActionShare> shares) => shares.Sum(share => share.Count);

    private static double? NumberOf(string state) =>
        PrintedNumber.TryPlain(state, out var number) ? number.Value : null;

    private static List<string> InOrder(List<string> states) =>
        states.TrueForAll(state => NumberOf(state) is not null) ? [.. states.OrderBy(NumberOf)] : states;

    private static void Write(Utf8JsonWriter json, List<List<ActionShare>> pools)
    {
        json.Rounded("decisions", pools.Select(pool => (double?)Decisions(pool)), "G10");
        json.Rounded("logged", pools.Select(pool => (double?)Taken(pool) / Decisions(pool)), "G4");
        json.Rounded("predicted", pools.Select(Predicted), "G4");
    }

    private static double Decisions(List<ActionShare> pool) => pool.Sum(share => share.Decisions);

    private static double? Predicted(List<ActionShare> pool)
    {
        if (Decisions(pool) > 0)
            return pool.Sum(share => share.Predicted * share.Decisions) / Decisions(pool);
        return pool.Average(share => (double?)share.Predicted);
    }

    /// <summary>Pools of about equally many decisions, from the least likely to the most.</summary>
    private static List<List<ActionShare>> ByPrediction(IEnumerable<ActionShare> shares)
    {
        var logged = shares.Where(share => share.Decisions > 0).OrderBy(share => share.Predicted).ToList();
        var size = Decisions(logged) / CalibrationPoints;
        List<List<ActionShare>> pools = [];
        var filled = double.PositiveInfinity;
        foreach (var share in logged)
        {
            if (filled >= size)
            {
                pools.Add([]);
                filled = 0;
            }

            pools[^1].Add(share);
            filled += share.Decisions;
        }

        return pools;
    }

    private List<List<ActionShare>> ByState(IEnumerable<ActionShare> shares)
    {
        var pools = points.ConvertAll(_ => new List<ActionShare>());
        foreach (var share in shares)
            pools[pointOf[share.State]].Add(share);
        return pools;
    }
}
