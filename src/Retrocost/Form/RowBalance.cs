using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>
/// Judges the rows whose price has no bound. Their totals should be 0, and in floating point nearly are.
/// </summary>
internal sealed class RowBalance
{
    // A row really balances when its total is within this share of its own terms.
    private const double CloseResidual = 1e-12;

    // Multipliers count up to this many times the largest weight, so that huge ones that cancel buy no slack.
    private const double MostTimesWeight = 1e3;

    private readonly DoubleDouble[] totals;
    private readonly List<int> rows;

    public RowBalance(LowerProof proof, DoubleDouble[] totals, List<int> rows, bool weighted)
    {
        this.totals = totals;
        this.rows = rows;
        var mostCounted = weighted ? MostTimesWeight * proof.Program.LargestWeight : double.PositiveInfinity;
        var terms = new RowTerms(proof.Program, proof.Multipliers, mostCounted);
        double worst = 0;
        foreach (var row in rows)
        {
            var total = Math.Abs(totals[row].Rounded);
            var close = CloseResidual * terms.Own(row);
            var allowed = weighted ? Tolerances.Residual * terms.WithDust(row) : close;
            HoldsClosely &= total <= close;
            Doubt += total * terms.LikelyPrice(row);
            if (total / allowed > worst)
            {
                worst = total / allowed;
                WorstRow = row;
            }
        }

        Holds = worst <= 1;
    }

    public bool Holds { get; }

    public bool HoldsClosely { get; } = true;

    public int WorstRow { get; } = -1;

    /// <summary>What the totals are worth at prices of the size of each row's own costs.</summary>
    public double Doubt { get; }

    public double WorthAt(double[] prices) => rows.Sum(row => Math.Abs(totals[row].Rounded * prices[row]));
}
