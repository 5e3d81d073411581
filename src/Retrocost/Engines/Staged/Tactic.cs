using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>One way to run the interior point method.</summary>
/// <param name="ShareOfDiscount">A period's pull follows its weight, but not below this share of its discount.</param>
/// <param name="Power">The power that the pull is raised to; 0 makes it flat.</param>
/// <param name="LeastGive">
/// What each column's equation gives by in the end, over its pull. Without it the gap stalls early, and frozen columns
/// would be infinitely stiff. The factor's rounding, which holds the prices back, goes with its reciprocal.
/// </param>
/// <param name="IsBold">Whether to step past the few variables that block the way.</param>
internal sealed record Tactic(
    double ShareOfDiscount = 1e-3,
    double Power = 1,
    double LeastGive = 1e-6,
    bool IsBold = false
)
{
    /// <summary>
    /// What a column may miss its equation by, over μ. It misses by its give times the move of its multiplier. So one
    /// that hardly moves need not be stiff, and its rounding would drown the slight slopes that far-off prices follow.
    /// </summary>
    public double AllowedMiss { get; init; }

    /// <summary>
    /// Directions are refined no further than this μ calls for. On a long chain the residuals end in rounding, which
    /// further solves only stir up.
    /// </summary>
    public double FinestMu { get; init; }

    public CentralPath Path { get; init; } = CentralPath.Even;

    // Among fewer columns, those that block a step are too large a share to be held back.
    private const int ColumnsForBoldSteps = 1000;

    /// <summary>
    /// The tactics to try in turn. Bold steps and a pull that follows the weights are fastest, and leave late periods
    /// cleanest. Prices that must travel far on a slight slope need more give, and multipliers that far outgrow their
    /// weights a flatter pull.
    /// </summary>
    public static IEnumerable<Tactic> For(FiniteProgram program, FactorPlan plan, BestBounds soFar)
    {
        var mayBeBold = program.Columns >= ColumnsForBoldSteps;
        if (mayBeBold && plan.ShowsSlowMixing)
        {
            var safe = new Tactic
            {
                AllowedMiss = 0.03,
                FinestMu = 2e-9,
                Path = CentralPath.ForSlowMixing,
            };
            yield return safe with
            {
                IsBold = true,
            };
            yield return safe;
        }
        else if (mayBeBold)
        {
            yield return new(IsBold: true) { AllowedMiss = 0.01, Path = CentralPath.ForManyRivals };
        }

        yield return new();
        if (soFar.HasPrices)
        {
            yield return new(LeastGive: 1e-3);
        }

        if (program.Form.WeightDecay < program.Form.Discount)
        {
            yield return new(ShareOfDiscount: 1);
        }

        yield return new(ShareOfDiscount: 1, Power: 0.5);
        yield return new(ShareOfDiscount: 1, Power: 0);
        if (soFar.HasPrices)
        {
            yield return new(ShareOfDiscount: 1, Power: 0, LeastGive: 2e-4);
        }
    }

    /// <summary>The pull on a group with this weight and discount.</summary>
    public double Pull(double weight, double discount) => Math.Pow(Math.Max(weight, ShareOfDiscount * discount), Power);
}
