using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;

namespace Retrocost.Results;

/// <summary>A problem as it was finally posed, and how its search ended.</summary>
internal sealed record Attempt(PosedProblem Problem, FormBuilder Builder, SearchResult Result)
{
    public bool HasUsedEngine { get; init; } = true;

    /// <summary>For a program, how far each parameter could move alone. Null if that has not been found.</summary>
    public ChangeRange?[]? Ranges { get; init; }

    /// <summary>How far each could while the others move too. Null if that has not been found.</summary>
    public ChangeRange?[]? JointRanges { get; init; }
}
