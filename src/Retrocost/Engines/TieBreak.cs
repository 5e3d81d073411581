using Retrocost.Inverse;

namespace Retrocost.Engines;

/// <summary>A tilt of the weights under which only one of several equally near answers is the nearest, and that one a vertex.</summary>
internal static class TieBreak
{
    /// <summary>Small enough to cost nothing that shows in the distance, and large enough to stand out from rounding.</summary>
    public const double Hair = 1e-5;

    /// <summary>A fixed, generic weight. It hardly varies between periods, so ties break the same way in each, and early first.</summary>
    public static double Preference(FiniteProgram program, ColumnGroup group, int column) =>
        1 + Scatter(column) + (0.2 * group.Period / program.Periods) + (0.01 * Scatter(~(group.Offset + column)));

    private static double Scatter(int seed)
    {
        var bits = ((ulong)(uint)seed + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        return ((bits ^ (bits >> 29)) >> 11) / (double)(1UL << 53);
    }
}
