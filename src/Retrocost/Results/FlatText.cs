using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>What to tell the reader of an answer that has erased the objective.</summary>
/// <param name="Finding">That it has, as a sentence.</param>
/// <param name="Cause">The changes that did it.</param>
/// <param name="WayOut">How to ask a better question.</param>
internal sealed record FlatText(string Finding, string Cause, string WayOut)
{
    private const int MostNamed = 3;

    public static FlatText Of(PosedProblem problem, NewCosts costs, IReadOnlyList<ParameterResult> parameters)
    {
        var (cost, plan) = problem.Wording.Nouns;
        var changes = parameters.Count > 0 ? Changed(parameters) : Changed(problem, costs);
        var freeze = parameters.Count > 0 ? "a parameter that is not in doubt" : $"the {cost}s that are not in doubt";
        string?[] ways =
        [
            problem is ProcessProblem process ? MakeAnEnd(process, costs) : Expand((ProgramProblem)problem),
            $"freeze {freeze} with a weight of inf",
            problem.Controls.Within is null ? $"ask for a --margin by which the {plan} must win" : null,
        ];
        return new(
            $"The answer is flat, and explains nothing: the nearest {cost}s make every {plan} equally good.",
            $"They erase the objective by moving {Words.List(changes, MostNamed)}.",
            $"For an answer that says more, {string.Join(", or ", ways.OfType<string>())}."
        );
    }

    public override string ToString() => $"{Finding} {Cause} {WayOut}";

    private static IEnumerable<string> Changed(IReadOnlyList<ParameterResult> parameters) =>
        parameters
            .Where(parameter => parameter.Value != parameter.Old)
            .Select(parameter => Move(Words.Quote(parameter.Name), parameter.Old, parameter.Value));

    /// <summary>Each decision once, by its largest change, and the largest first.</summary>
    private static IEnumerable<string> Changed(PosedProblem problem, NewCosts costs)
    {
        var wording = problem.Wording;
        return costs
            .ChangedPlaces()
            .OrderByDescending(place => Math.Abs(New(place) - Old(place)))
            .DistinctBy(place => wording.DecisionAt(place.Period, place.Column).Family)
            .Select(place => Move(wording.CostOf(place.Period, place.Column), Old(place), New(place)));

        double Old((int Period, int Column) place) => problem.CostsAt(place.Period).Cost[place.Column];

        double New((int Period, int Column) place) => costs.At(place.Period)[place.Column];
    }

    private static string Move(string what, double from, double to) =>
        $"{what} from {Words.Number(from)} to {Words.Number(to)}";

    private static string? MakeAnEnd(ProcessProblem problem, NewCosts costs) =>
        CostWarnings.ChangedIdleStates(problem, costs) is [_, ..] states
            ? $"make an end of {Words.List(states)} by removing its own rows"
            : null;

    private static string? Expand(ProgramProblem problem) =>
        ExpandProposal.For(problem.Model) is { } columns
            ? $"give --expand {columns} so that the costs in its equation are the ones that change"
            : null;
}
