using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>
/// The best prices and multipliers that an engine has offered for one program, and their bounds. It is quick enough
/// for every iteration, and judges in the engine's own unit. What an answer claims is proven afterwards, exactly.
/// </summary>
internal sealed class BestBounds(FiniteProgram program)
{
    // A distance is taken as at least that of moving the usual cost by this share, or no gap could close on 0.
    private const double LeastMove = 1e-3;

    private readonly double[] values = new double[program.Columns];
    private readonly double[] totals = new double[program.Rows];
    private readonly double[] trialPrices = new double[program.Rows];
    private readonly double[] trialMultipliers = new double[program.Columns];
    private readonly double leastDistance = LeastMove * program.Sizes.Usual * program.MeanWeight;
    private double upperCharged = double.PositiveInfinity;
    private double lowerCharged;
    private double worstMiss;

    public FiniteProgram Program => program;

    public double Lower { get; private set; }

    public double[] Multipliers { get; } = new double[program.Columns];

    /// <summary>Infinite until some prices lead to allowed costs.</summary>
    public double Upper { get; private set; } = double.PositiveInfinity;

    public double[] Prices { get; } = new double[program.Rows];

    public bool HasPrices => !double.IsInfinity(Upper);

    public bool Infeasible => Ray is not null;

    /// <summary>The multipliers that show that there is no solution, if any were offered.</summary>
    public LowerProof? Ray { get; private set; }

    /// <summary>The relative gap, with whatever the tolerances let through charged against it.</summary>
    public double Gap =>
        HasPrices ? (upperCharged - lowerCharged) / Math.Max(upperCharged, leastDistance) : double.PositiveInfinity;

    public bool MeetsConditionsClosely => worstMiss <= Tolerances.Drop;

    /// <summary>Whether the gap is this close, or as close as an engine's arithmetic allows.</summary>
    public bool IsWithin(double gap) => Gap <= Math.Max(gap, Tolerances.Precision);

    /// <summary>Keeps whichever of the two is better than the best so far. A pool works on them side by side.</summary>
    public void Offer(
        ReadOnlySpan<double> prices,
        double priceUnit,
        ReadOnlySpan<double> multipliers,
        double multiplierUnit,
        WorkerPool? pool = null
    )
    {
        Clip(multipliers, multiplierUnit, weighted: true);
        Clamp(prices, priceUnit);
        UpperBound above = default;
        LowerBound below = default;
        (pool ?? WorkerPool.Alone).Run(2, (half, _) =>
        {
            if (half == 0)
                above = UpperBound.From(program, program.Values(trialPrices, values), 0, trialMultipliers);
            else
                below = TrialLower(weighted: true);
        });
        Consider(above, allowance: 0);
        Consider(below);
    }

    /// <summary>Takes cleaner prices, if they give up no more than this share of the distance.</summary>
    public bool OfferClean(ReadOnlySpan<double> prices, double priceUnit, double allowance, WorkerPool? pool = null)
    {
        Clamp(prices, priceUnit);
        program.Values(trialPrices, values, pool);
        var above = UpperBound.From(program, values, Tolerances.Drop, Multipliers);
        return Consider(above, allowance * Math.Max(Upper, leastDistance));
    }

    /// <summary>Keeps the multipliers of another solve of the same program, if they prove more.</summary>
    public void TakeLowerFrom(BestBounds other)
    {
        if (other.lowerCharged <= lowerCharged)
            return;

        Lower = other.Lower;
        lowerCharged = other.lowerCharged;
        other.Multipliers.CopyTo(Multipliers, 0);
    }

    /// <summary>Notes it if the multipliers show that the program has no solution.</summary>
    public void OfferRay(ReadOnlySpan<double> multipliers)
    {
        Clip(multipliers, 1, weighted: false);
        if (TrialLower(weighted: false).ShowsInfeasible)
            Ray = new(program, [.. trialMultipliers]);
    }

    private LowerBound TrialLower(bool weighted) =>
        LowerBound.From(program, trialMultipliers, program.Totals(trialMultipliers, totals), weighted);

    private void Clip(ReadOnlySpan<double> multipliers, double unit, bool weighted)
    {
        for (var j = 0; j < trialMultipliers.Length; j++)
            trialMultipliers[j] = unit * multipliers[j];
        LowerBound.Clip(program, trialMultipliers, weighted);
    }

    private void Clamp(ReadOnlySpan<double> prices, double unit)
    {
        foreach (var (_, offset, box) in program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
                trialPrices[offset + row] = Math.Clamp(unit * prices[offset + row], box.Lower[row], box.Upper[row]);
        }
    }

    private bool Consider(UpperBound bound, double allowance)
    {
        var charged = bound.Distance + bound.MissValue;
        var mostMiss = HasPrices && MeetsConditionsClosely ? Tolerances.Drop : Tolerances.Condition / 2;
        if (!(bound.WorstMiss <= mostMiss) || !double.IsFinite(charged))
            return false;

        // Prices that meet the conditions closely beat any that only just pass.
        var isCloser = bound.WorstMiss <= Tolerances.Drop && !MeetsConditionsClosely;
        if (!isCloser && charged > upperCharged + allowance)
            return false;

        Upper = bound.Distance;
        upperCharged = charged;
        worstMiss = bound.WorstMiss;
        trialPrices.CopyTo(Prices, 0);
        return true;
    }

    private void Consider(LowerBound bound)
    {
        var charged = bound.Value - (bound.Imbalance > 0 ? UnboundedCharge() : 0);
        if (bound.Balances && charged > lowerCharged)
        {
            Lower = bound.Value;
            lowerCharged = charged;
            trialMultipliers.CopyTo(Multipliers, 0);
        }
    }

    /// <summary>What the totals that pass as zero are worth at the prices just offered.</summary>
    private double UnboundedCharge()
    {
        double charge = 0;
        foreach (var (_, offset, box) in program.Blocks)
        {
            for (var row = 0; row < box.Count; row++)
            {
                if (double.IsInfinity(box.Cheapest(row, totals[offset + row])))
                    charge += Math.Abs(totals[offset + row] * trialPrices[offset + row]);
            }
        }

        return charge;
    }
}
