namespace Retrocost.Form;

/// <summary>Where a search over horizons ended.</summary>
internal sealed class SearchResult
{
    public SolveStatus Status { get; set; } = SolveStatus.Stopped;

    /// <summary>Why it stopped early.</summary>
    public string? Reason { get; set; }

    public double Lower { get; set; }

    /// <summary>The distance of the best costs: for ever or, with a given horizon, within it.</summary>
    public double Upper { get; set; } = double.PositiveInfinity;

    /// <summary>For an infeasible problem, the multipliers that show it.</summary>
    public LowerProof? LowerProof { get; set; }

    public UpperProof? UpperProof { get; set; }

    /// <summary>For an infeasible problem, the least relaxation of its limits.</summary>
    public FeasibilityRelaxation? FeasibilityRelaxation { get; set; }

    public List<HorizonBounds> History { get; } = [];

    public int Horizon => History.Count > 0 ? History[^1].Horizon : 0;
}

/// <summary>A limit that must be relaxed.</summary>
/// <param name="Period">The period, or <see cref="FiniteProgram.SharedPeriod"/>.</param>
/// <param name="Column">The column within it.</param>
/// <param name="Limit">The limit, as a cost.</param>
/// <param name="Needed">What it must become.</param>
internal readonly record struct RelaxedLimit(int Period, int Column, double Limit, double Needed);

/// <summary>How the limits of an infeasible problem would have to be relaxed.</summary>
/// <param name="Proof">Multipliers that show that no allowed costs work, if any were found.</param>
/// <param name="Program">The original program whose periods and columns the limits refer to.</param>
/// <param name="Limits">The limits that move.</param>
/// <param name="Multipliers">The multipliers that go with it.</param>
internal sealed record FeasibilityRelaxation(
    LowerProof? Proof,
    FiniteProgram? Program,
    List<RelaxedLimit> Limits,
    double[]? Multipliers
)
{
    /// <summary>The periods before the relaxation begins to repeat.</summary>
    public int Lead { get; init; }
}
