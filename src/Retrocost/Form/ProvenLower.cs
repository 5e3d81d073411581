using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>What clipped multipliers prove by weak duality, worked out to 32 digits.</summary>
internal sealed class ProvenLower
{
    private readonly LowerProof proof;
    private readonly bool weighted;
    private readonly DoubleDouble[] totals;
    private readonly RowBalance? balance;
    private DoubleDouble sum;

    /// <param name="proof">The multipliers.</param>
    /// <param name="weighted">False to take every weight as 0, which is how infeasibility is shown.</param>
    public ProvenLower(LowerProof proof, bool weighted)
    {
        this.proof = proof;
        this.weighted = weighted;
        totals = ExactProducts.Totals(proof.Program, proof.Multipliers, proof.Remainders);
        foreach (var group in proof.Program.Groups)
            AddColumns(group);

        var unpriced = AddRows();
        balance = unpriced.Count == 0 ? null : new RowBalance(proof, totals, unpriced, weighted);
        if (!Balances)
            WorstRow = balance!.WorstRow;
    }

    /// <summary>No allowed costs are nearer than this, provided that <see cref="Balances"/>.</summary>
    public double Value => sum.Rounded - (balance?.Doubt ?? 0);

    /// <summary>The most that <see cref="Value"/> would fall if each cost moved by its tolerance.</summary>
    public double Tolerated { get; private set; }

    /// <summary>The row whose total costs the bound most, or is furthest from balance.</summary>
    public int WorstRow { get; private set; } = -1;

    /// <summary>Whether every row balances whose price has no bound.</summary>
    public bool Balances => balance?.Holds ?? true;

    /// <summary>Whether those rows balance even where their multipliers are minute.</summary>
    public bool BalancesClosely => balance?.HoldsClosely ?? true;

    /// <summary>
    /// With every weight at 0 all allowed costs are at distance 0, so a bound above 0 shows there are none.
    /// </summary>
    public bool ShowsInfeasible => BalancesClosely && Value > Tolerated * (Tolerances.Drop / Tolerances.Condition);

    /// <summary>Each row's total.</summary>
    public IReadOnlyList<DoubleDouble> Totals => totals;

    /// <summary>The value, less what the totals that pass as 0 are worth at these prices.</summary>
    public double ChargedAt(double[] prices) => Value - (balance?.WorthAt(prices) ?? 0);

    [MethodImpl(Hot.Loop)]
    private void AddColumns(ColumnGroup group)
    {
        var stage = group.Stage;
        var scale = weighted ? group.WeightScale : 0;
        var sizes = proof.Program.Sizes;
        for (var column = 0; column < stage.Count; column++)
        {
            var x = proof.Multiplier(group.Offset + column);
            var weight = scale * stage.Weight[column];
            var old = stage.Cost[column];

            var cost = stage.CostFavouredBy(column, x, weight);
            if (cost != old)
                sum = sum.PlusProduct(DoubleDouble.Sum(cost, -old), cost > old ? weight : -weight);
            sum = sum.PlusProduct(x, -cost);
            if (stage.Margin != 0)
                sum = sum.PlusProduct(x, stage.MarginOf(column));
            if (stage.Terminal is not null)
                sum = sum.PlusProduct(x, -stage.Terminal[column]);
            Tolerated += Math.Abs(x.Rounded) * ConditionCheck.Tolerance(sizes, stage.Margin, cost);
        }

        sum = sum.Normalised();
    }

    /// <summary>Adds the least that each row's total can be worth.</summary>
    /// <returns>The rows whose price has no bound on the side that their total favours.</returns>
    private List<int> AddRows()
    {
        List<int> unpriced = [];
        double worstLoss = 0;
        foreach (var (_, offset, box) in proof.Program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
            {
                var total = totals[offset + row];
                if (total.Rounded == 0)
                    continue;

                var price = box.Cheapest(row, total.Rounded);
                if (double.IsInfinity(price))
                {
                    unpriced.Add(offset + row);
                    price = box.NearestToZero(row);
                }

                var term = total * price;
                sum += term;
                if (-term.Rounded > worstLoss)
                {
                    worstLoss = -term.Rounded;
                    WorstRow = offset + row;
                }
            }
        }

        return unpriced;
    }
}
