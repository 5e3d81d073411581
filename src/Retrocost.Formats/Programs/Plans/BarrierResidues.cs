namespace Retrocost.Formats.Programs.Plans;

/// <summary>The sizes of a solver's reduced costs and prices.</summary>
internal sealed record Duals(double[] Columns, double[] Rows)
{
    /// <summary>For a dual that the solver's file does not give.</summary>
    public const double Unknown = double.NaN;
}

/// <summary>
/// A barrier method that stops without crossover leaves a residue of slack at every limit that binds. Each slack times
/// its dual is then next to nothing, and the one of the two that is smaller for its kind is the one that stands for 0.
/// </summary>
internal sealed class BarrierResidues
{
    // As a share of its size, a residue is never larger than this, and true slack seldom smaller.
    private const double LargestResidue = 1e-2;

    // A residue that is known for one without its dual.
    private const double PlainResidue = 1e-6;

    // What the simplex method leaves.
    private const double Noise = 1e-11;

    // A slack times its dual, as a share of the objective. The methods stop at a hundredth of this for them all.
    private const double LargestGap = 1e-6;

    // Where the two are about as small as each other, the method has not decided, and the limit is taken to bind.
    private const double BenefitOfDoubt = 30;

    private readonly Clearance[] slacks;
    private readonly double[] duals;
    private readonly double largestProduct;
    private readonly double typicalRoom;
    private readonly double typicalDual;
    private readonly bool leftResidues;

    /// <param name="slacks">Of the columns and then the rows.</param>
    /// <param name="duals">Their duals.</param>
    /// <param name="objectiveSize">The sum of the sizes of the objective's terms.</param>
    /// <param name="costs">The costs. A dual that is noise beside them is 0.</param>
    public BarrierResidues(Clearance[] slacks, Duals duals, double objectiveSize, IEnumerable<double> costs)
    {
        this.slacks = slacks;
        var noise = Noise * Median(costs.Select(Math.Abs));
        this.duals = [.. duals.Columns.Concat(duals.Rows).Select(dual => dual <= noise ? 0 : dual)];
        largestProduct = LargestGap * (1 + objectiveSize);
        typicalRoom = Median(slacks.Where(slack => slack.Share > LargestResidue).Select(slack => slack.Room));
        typicalDual = Median(this.duals.Where((_, k) => !slacks[k].IsEquation && slacks[k].Share <= LargestResidue));

        // One tiny value among columns that are exactly on their bounds is no sign of a barrier method.
        var plainResidues = slacks.Count(IsPlainResidue);
        var anyOnBound = slacks.Take(duals.Columns.Length).Any(slack => slack is { Room: 0, IsEquation: false });
        leftResidues = plainResidues > (anyOnBound ? 1 : 0);
    }

    /// <summary>Whether the slack is small enough for a residue, and more than rounding or noise.</summary>
    public static bool MayBeResidue(Clearance slack) =>
        slack.Room > slack.Rounding && slack.Share is > Noise and <= LargestResidue;

    public bool IsResidue(int k)
    {
        var slack = slacks[k];
        var dual = duals[k];
        if (double.IsNaN(dual))
            return leftResidues && IsPlainResidue(slack);

        var isSmallerThanDual = slack.Room / typicalRoom < BenefitOfDoubt * dual / typicalDual;
        return MayBeResidue(slack) && isSmallerThanDual && slack.Room * dual <= largestProduct;
    }

    private bool IsPlainResidue(Clearance slack) =>
        MayBeResidue(slack) && slack.Room <= PlainResidue * (1 + Math.Max(slack.Size, typicalRoom));

    /// <summary>Of the values that are positive and finite, or 1 if there are none.</summary>
    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Where(value => value > 0 && double.IsFinite(value)).ToList();
        sorted.Sort();
        return sorted.Count > 0 ? sorted[sorted.Count / 2] : 1;
    }
}
