using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Solving;

/// <summary>
/// The usual payout needs no engine: pay each decision of the policy what it loses under the old costs. The prices are
/// the best policy's values, and the multipliers are its occupancies less the given policy's.
/// </summary>
internal static class LeastPayout
{
    /// <summary>The result, or null where limits or weights keep that answer from being allowed or least.</summary>
    public static SearchResult? Prove(
        PosedProblem problem,
        InverseForm form,
        double tolerance,
        CancellationToken cancellation
    )
    {
        if (problem is not ProcessProblem process || form.Tail.SummedWeights is null)
            return null;
        try
        {
            return Prove(process, form, tolerance, cancellation);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static SearchResult? Prove(
        ProcessProblem process,
        InverseForm form,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var horizon = Math.Max(1, form.Timeline.Lead);
        var above = new FiniteProgram(form, form.Tail.Above, horizon);
        var below = form.Timeline.Repeats ? new FiniteProgram(form, form.Tail.Below, horizon) : above;
        var solver = new ProcessValues(process, form.Timeline, cancellation);
        var best = solver.Improve(period => LessMargins(form.StageAt(period)), keepPolicy: false);

        var prices = AlreadyOptimal.AsPrices(above, best.ValuesAt);
        var costs = ProvenCosts.Of(new(above, prices, null), Multipliers(process, above, best, cancellation));
        var multipliers = Multipliers(process, below, best, cancellation);
        var proof = LowerProof.Clipped(below, column => multipliers[column]);
        return EngineFree.Optimal(proof, costs, tolerance);
    }

    private static double[] LessMargins(Stage stage) =>
        Arrays.Of(stage.Count, choice => stage.Cost[choice] - stage.ShiftOf(choice));

    private static double[] Multipliers(
        ProcessProblem process,
        FiniteProgram program,
        ValuedPolicy best,
        CancellationToken cancellation
    )
    {
        var listed = process.Timeline;
        var timeline =
            program.Kind == ProgramKind.Cycle ? listed with { Lead = program.Horizon } : listed.First(program.Periods);
        var values = new PolicyValues(process, timeline, cancellation);
        var given = process.Occupancies.On(timeline);
        var better = values.ChoiceOccupancies(
            Arrays.Of(timeline.Periods, period => best.Policy[listed.Listed(period)])
        );
        var weight = Enumerable.Range(0, listed.Periods).Min(period => process.CostsAt(period).Weight?.Min() ?? 1);
        return
        [
            .. better.SelectMany(
                (period, n) => period.Select((occupancy, choice) => weight * (occupancy - given[n][choice]))
            ),
        ];
    }
}
