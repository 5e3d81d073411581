using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>The units in which an engine sees a program, and how much each period matters.</summary>
internal sealed class ProgramScale(FiniteProgram program)
{
    // Below this, products of weights would underflow.
    private const double LeastWeight = 1e-100;

    // Where the weights fall faster than the discount, late multipliers still follow the discount. Weights this far
    // below them add nothing that shows in a distance, and would only stretch the range that an engine must cover.
    private const double LeastShareOfDiscount = 1e-13;

    /// <summary>The largest cost.</summary>
    public double Cost { get; } = LargestCost(program);

    /// <summary>The mean weight within a period.</summary>
    public double Weight { get; } = program.MeanWeight;

    /// <summary>What each group's weights are multiplied by.</summary>
    public double[] GroupWeight { get; } = Array.ConvertAll(program.Groups, group => WeightOf(group, program.Form));

    private static double LargestCost(FiniteProgram program) => Math.Max(program.Sizes.Largest, program.Sizes.Usual);

    private static double WeightOf(ColumnGroup group, InverseForm form)
    {
        var discount = Math.Pow(form.Discount, Math.Max(0, group.Period));
        return Math.Max(group.WeightScale, Math.Max(LeastWeight, LeastShareOfDiscount * discount));
    }
}

/// <summary>
/// A perturbation of the weights under which only one of several equally near answers is the nearest, and that one a
/// vertex.
/// </summary>
internal static class TieBreak
{
    /// <summary>
    /// The sizes of the perturbation, to try in turn. The first stands out well from rounding. But where many answers
    /// are nearly tied it may give up a distance that shows, and that loss falls with the square of its size.
    /// </summary>
    public static double[] Perturbations { get; } = [1e-5, 2e-6, 4e-7];

    /// <summary>
    /// A fixed, generic weight. It hardly varies between periods, so ties break the same way in each, and early first.
    /// </summary>
    public static double Preference(FiniteProgram program, ColumnGroup group, int column) =>
        1 + Scatter(column) + (0.2 * group.Period / program.Periods) + (0.01 * Scatter(~(group.Offset + column)));

    /// <summary>A fixed number between 0 and 1 that looks drawn at random.</summary>
    public static double Scatter(int seed)
    {
        var bits = ((ulong)(uint)seed + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        return ((bits ^ (bits >> 29)) >> 11) / (double)(1UL << 53);
    }
}
