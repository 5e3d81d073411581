using Retrocost.Common;
using Retrocost.Highs;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Forward.Conditions;

/// <summary>
/// How far each parameter of a process can go among all the allowed values that make its policy optimal.
/// </summary>
internal sealed class JointRanges
{
    // A direction counts where an unknown moves along it by this share of the one that moves most.
    private const double LeastShare = 1e-7;

    private readonly PolicyConditions conditions;
    private readonly ConditionProgram small;

    private JointRanges(ProcessProblem process, CancellationToken cancellation)
    {
        conditions = new(process, new FormBuilder(process).Form, cancellation);
        small = new(conditions, cancellation);
    }

    /// <summary>
    /// The least and the greatest change in each parameter, or null with a warning that says why not.
    /// </summary>
    /// <param name="process">A process with parameters, for which some values work.</param>
    /// <param name="notes">Where the warning goes.</param>
    /// <param name="cancellation">Ends the search.</param>
    public static ChangeRange?[]? Find(ProcessProblem process, Diagnostics notes, CancellationToken cancellation)
    {
        if (process.Timeline.IsEndless)
            return NotFound(notes, "the model never repeats");

        try
        {
            return new JointRanges(process, cancellation).Find(process.CostMap)
                ?? NotFound(notes, "the end of one could not be told for sure");
        }
        catch (OperationCanceledException)
        {
            return NotFound(notes, "the solve was stopped");
        }
    }

    private static ChangeRange?[]? NotFound(Diagnostics notes, string cause)
    {
        notes.Warn("ranges-not-found", $"The parameters' joint ranges are left out, because {cause}.");
        return null;
    }

    private ChangeRange?[]? Find(CostMap map)
    {
        var ranges = new ChangeRange?[conditions.Unknowns];
        for (var k = 0; k < ranges.Length; k++)
        {
            if (End(k, way: -1) is not { } from || End(k, way: 1) is not { } to)
                return null;

            // A range of a single point may come out reversed by rounding.
            var unit = map.Meaning(k).Unit;
            ranges[k] = new(unit * Math.Min(from, to), unit * Math.Max(from, to));
        }

        return ranges;
    }

    /// <summary>How far an unknown can go up, for a way of 1, or down. Null if that is not known.</summary>
    private double? End(int unknown, int way)
    {
        var objective = new Objective(new double[conditions.Unknowns], new double[conditions.Unknowns]);
        objective.Up[unknown] = -way;
        objective.Down[unknown] = way;

        // Without a limit, the conditions that bound it must be found before the program has a vertex to go to.
        var limit = way > 0 ? conditions.Shared.Upper[unknown] : conditions.Shared.Lower[unknown];
        if (double.IsInfinity(limit))
        {
            if (Reach(objective with { IsDirection = true }, unknown) is not { } along)
                return null;
            if (way * along > LeastShare * small.DirectionSize)
                return limit;
        }

        if (Reach(objective, unknown) is { } end)
            return conditions.Shared.Allowed(unknown, end);
        return small.Status == HighsStatus.Unbounded ? limit : null;
    }

    private double? Reach(Objective objective, int unknown) =>
        small.Minimise(objective) is { } vertex && !conditions.HasEndlessGain ? vertex.Unknowns[unknown] : null;
}
