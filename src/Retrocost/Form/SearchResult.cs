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

    /// <summary>For an infeasible problem, the least easing of its limits.</summary>
    public FeasibilityRelaxation? FeasibilityRelaxation { get; set; }

    public List<HorizonBounds> History { get; } = [];

    public int Horizon => History.Count > 0 ? History[^1].Horizon : 0;
}
