namespace Retrocost.Form;

/// <summary>A limit that must give way.</summary>
/// <param name="Period">The period, or <see cref="FiniteProgram.SharedPeriod"/>.</param>
/// <param name="Column">The column within it.</param>
/// <param name="Limit">The limit, as a cost.</param>
/// <param name="Needed">What it must become.</param>
internal readonly record struct RelaxedLimit(int Period, int Column, double Limit, double Needed);

/// <summary>How the limits of an infeasible problem would have to give way.</summary>
/// <param name="Proof">Multipliers that show that no allowed costs work, if any were found.</param>
/// <param name="Program">The original program whose periods and columns the limits refer to.</param>
/// <param name="Limits">The least easing.</param>
/// <param name="Multipliers">The multipliers that go with it.</param>
internal sealed record FeasibilityRelaxation(
    LowerProof? Proof,
    FiniteProgram? Program,
    List<RelaxedLimit> Limits,
    double[]? Multipliers
)
{
    /// <summary>The periods before the easing begins to repeat.</summary>
    public int Lead { get; init; }
}
