using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>The best bounds on the distance over all time, as the programs of each horizon improve them.</summary>
internal sealed class SearchBounds(InverseForm form)
{
    private ProvenBounds? below;

    public double Lower => Math.Max(0, below?.Lower ?? 0);

    public LowerProof? LowerProof => below?.LowerProof;

    public double Upper => Costs is null ? double.PositiveInfinity : Costs.Distance + DistanceBeyond(Costs);

    /// <summary>The nearest costs. Null until some are known to work.</summary>
    public ProvenCosts? Costs { get; set; }

    public double Gap => GapWith(Costs);

    /// <summary>Whether the tolerances on the conditions could take away all of the lower bound.</summary>
    public bool LowerIsWithinTolerances => Lower <= (below?.Tolerated ?? 0);

    /// <summary>
    /// The relative gap that some costs would leave, with what the tolerances let through charged to them.
    /// </summary>
    public double GapWith(ProvenCosts? costs) => Tolerances.RelativeGap(Lower, Charged(costs));

    public bool IsAsNear(ProvenCosts costs) => Charged(costs) <= Charged(Costs);

    /// <summary>
    /// Keeps a program's multipliers if they prove more. Cycle's may prove something on its truncation.
    /// </summary>
    public void OfferLower(ProvenBounds bounds)
    {
        if (!form.Tail.IsLowerBound(bounds.Program.Kind))
            bounds = OnTruncation(bounds.LowerProof);
        if (below is null || bounds.Lower > Lower)
            below = bounds;
    }

    private ProvenBounds OnTruncation(LowerProof ofCycle)
    {
        var truncation = new FiniteProgram(form, ProgramKind.Truncation, ofCycle.Program.Horizon);
        var proof = LowerProof.Clipped(truncation, ofCycle.Multiplier);
        var bounds = new ProvenBounds(truncation);
        bounds.Offer(proof, proof.Bound(), new double[truncation.Rows]);
        return bounds;
    }

    private double Charged(ProvenCosts? costs) =>
        costs is null ? double.PositiveInfinity : costs.ChargedDistance + DistanceBeyond(costs);

    private double DistanceBeyond(ProvenCosts costs)
    {
        var program = costs.Proof.Program;
        return form.Tail.DistanceBeyond(program.Kind, program.Horizon) ?? double.PositiveInfinity;
    }
}

/// <summary>Reports the best bounds so far, while engines on several threads improve them.</summary>
internal sealed class LiveBounds(IProgress<HorizonBounds> progress)
{
    private readonly Lock gate = new();
    private double bestLower;
    private double bestUpper = double.PositiveInfinity;

    public void Show(int horizon, double lower, double upper)
    {
        lock (gate)
        {
            bestLower = Math.Max(bestLower, lower);
            bestUpper = Math.Min(bestUpper, upper);
            double? knownUpper = double.IsFinite(bestUpper) ? bestUpper : null;
            progress.Report(new(horizon, Math.Min(bestLower, bestUpper), knownUpper));
        }
    }
}
