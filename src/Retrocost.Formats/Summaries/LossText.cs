using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Results;

namespace Retrocost.Formats.Summaries;

/// <summary>The words for a policy or plan that need only be nearly optimal.</summary>
internal sealed class LossText(Digest digest)
{
    // "A little more allowance" is this share of it.
    private const double LittleMore = 0.1;

    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Problem;

    /// <summary>The share of the old loss that is gone under the new costs, if the old one has an end.</summary>
    public double? Explained => answer.OldLoss > 0 ? 1 - (answer.Loss / answer.OldLoss) : null;

    /// <summary>Whether any loss is left, beyond what the bounds leave open.</summary>
    public bool LeavesLoss => answer.Loss > answer.Tolerance * (answer.OldLoss ?? 0);

    /// <summary>Such as "10% of what the policy loses". Null where the old loss has no end, and some is left.</summary>
    public string? PartExplained
    {
        get
        {
            if (!LeavesLoss)
                return $"all that {WhoLoses}";
            return Explained is { } share ? $"{Share(share)} of what {WhoLoses}" : null;
        }
    }

    /// <summary>Such as "brings what the policy loses down from 24.03 to 2".</summary>
    public string Effect
    {
        get
        {
            var from = answer.OldLoss is { } old ? $" from {Figures.Beside(old, answer.Loss ?? 0)}" : "";
            return $"brings what {WhoLoses} down{from} to {NewLoss}";
        }
    }

    public string BeforeAndAfter
    {
        get
        {
            var old = answer.OldLoss is { } loss ? Figures.Beside(loss, answer.Loss ?? 0) : "without end";
            var limit = IsLeast ? "" : $" The allowance is {Allowance}.";
            var who = digest.Places.HasCases ? "a plan" : "it";
            return $"Against the best {Plan}, {who} loses {old} under the old {Cost}s, and {NewLoss} under the new"
                + $"{Measure}.{limit}";
        }
    }

    /// <summary>
    /// What a little more or less allowance would do to the distance. That is convex in the allowance, so it lies above
    /// its tangent, and below the straight line to a distance of 0 at the old loss.
    /// </summary>
    public string? OtherAllowance
    {
        get
        {
            if (answer is not { Status: SolveStatus.Optimal, Distance: > 0 and var distance, Loss: { } loss })
                return null;
            if (answer.DistancePerLoss is not (> 0 and var slope) || !(answer.OldLoss > loss))
                return null;

            var explained = answer.OldLoss.Value - loss;
            var step = LittleMore * (LeavesLoss ? Math.Min(loss, explained) : explained);
            var most = Math.Min(slope * step, distance);
            var least = OldCostsAreAllowed ? Math.Min(most, distance * step / explained) : 0;
            var saved =
                most < distance ? Figures.Between([least, most], digits: 3) : $"at least {Words.Number(least, 3)}";
            var name = ProofText.NameOfDistance(digest);
            var more = $"Allowing {Words.Number(step, 3)} more loss would take {saved} off the {name}";
            if (!LeavesLoss)
                return $"{more}.";
            if (IsLeast)
                return $"{more}, and no less can be allowed.";
            return $"{more}, and as much less would add at least {Words.Number(slope * step, 3)}.";
        }
    }

    private bool OldCostsAreAllowed =>
        answer.Changes.All(change => change.Why != ChangeList.OutsideLimits)
        && (problem.Controls.Parameters ?? []).All(parameter =>
            parameter.Lower <= parameter.Value && parameter.Value <= parameter.Upper
        );

    private string Cost => problem.Wording.Nouns.Cost;
    private string Plan => problem.Wording.Nouns.Plan;
    private string WhoLoses => digest.Places.HasCases ? "the plans lose" : $"the {Plan} loses";
    private bool IsLeast => problem.Controls.Within == Within.Least;
    private string NewLoss => LeavesLoss ? Figures.Beside(answer.Loss!.Value, answer.OldLoss ?? 0) : "0";

    private string Measure =>
        digest.Places.Cases.Count is > 0 and var cases
            ? $", on average over {Words.Count(cases, "case")}"
            : StartText.Measure(problem);

    private string Allowance
    {
        get
        {
            var amount = Words.Number(answer.Allowance ?? 0, Figures.Brief);
            var within = problem.Controls.Within!;
            return within.Percentage is null ? amount : $"{amount}, which is {within} of its objective";
        }
    }

    /// <summary>The finding where the old costs are the answer, although something is lost under them.</summary>
    public string?[] NothingChanged()
    {
        var loses = $"it loses {Words.Number(answer.OldLoss!.Value, Figures.Brief)} against the best one{Measure}";
        if (IsLeast)
            return [$"No allowed {Cost}s explain the {Plan} better than the old ones.", $"Under them, {loses}."];
        return
        [
            $"The {Plan} is near enough to optimal already: {loses}.",
            $"The allowance is {Allowance}, so no {Cost} needs to change.",
        ];
    }

    /// <summary>The finding where no allowed costs meet the allowance.</summary>
    public string?[] OutOfReach()
    {
        var old = answer.OldLoss is { } loss ? $", against {Words.Number(loss, Figures.Brief)} under the old ones" : "";
        var least = answer.LeastLoss is { } bound
            ? $"It is proven that it loses at least {Figures.Beside(bound, answer.Allowance ?? 0)} under any{old}. "
                + $"--within least finds the {Cost}s that come closest."
            : "That is proven: the limits on what may change contradict each other.";
        if (IsLeast)
            return [$"No {Cost}s are allowed under which the {Plan}'s loss has an end.", "That is proven."];
        return [$"No allowed {Cost}s bring what {WhoLoses} down to {Allowance}.", least];
    }

    /// <summary>Whole percents, but never 0% or 100% for a share that is neither.</summary>
    public static string Share(double share) =>
        share switch
        {
            < 0.001 => "under 0.1%",
            > 0.999 => "over 99.9%",
            < 0.095 or > 0.99 => Figures.Percent(share),
            _ => $"{Math.Round(100 * share)}%",
        };
}
