using Retrocost.Common;

namespace Retrocost.Formats.Tables;

/// <summary>Judges whether probabilities add up to 1, and warns once of those that miss it by rounding.</summary>
internal sealed class ProbabilitySums(string file, Diagnostics diagnostics)
{
    // Sums this close are left as they are, so that a table that we wrote reads back the same.
    private const double Unchanged = 1e-12;
    private const double Unremarkable = 1e-9;
    private const double SinglePrecision = 2e-7;
    private const double LargestMiss = 0.02;

    private int rescaled;
    private int firstLine;
    private double worst = 1;

    /// <param name="sum">What the probabilities add up to.</param>
    /// <param name="rounding">How far their printed digits let them miss.</param>
    public static bool AddsUp(double sum, double rounding) =>
        Math.Abs(sum - 1) <= Math.Clamp(rounding, SinglePrecision, LargestMiss) + Unchanged;

    /// <summary>What to divide the probabilities by, or null if they do not add up.</summary>
    public double? Divisor(double sum, double rounding, int line)
    {
        if (!AddsUp(sum, rounding))
        {
            return null;
        }

        var miss = Math.Abs(sum - 1);
        if (miss > Unremarkable)
        {
            Remember(sum, line);
        }

        return miss <= Unchanged ? 1 : sum;
    }

    public void Reject(int line, string whose, double sum) =>
        diagnostics.Error(
            file,
            line,
            $"the probabilities of {whose} add up to {Words.Number(sum, 10)}, not 1. "
                + "Look for a missing, repeated or mistyped row."
        );

    public void Finish()
    {
        if (rescaled > 0)
        {
            diagnostics.Warn(
                "probabilities-rescaled",
                file,
                firstLine,
                $"{Words.Count(rescaled, "set")} of rounded probabilities missed 1 (the worst adds up to "
                    + $"{Words.Number(worst, 10)}) and {(rescaled == 1 ? "was" : "were")} rescaled."
            );
        }
    }

    private void Remember(double sum, int line)
    {
        if (rescaled == 0)
        {
            firstLine = line;
        }

        if (Math.Abs(sum - 1) > Math.Abs(worst - 1))
        {
            worst = sum;
        }

        rescaled++;
    }
}
