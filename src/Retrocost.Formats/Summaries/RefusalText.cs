using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// A useful "no": the decisions that contradict each other, and the limits, where easing them would do.
/// </summary>
internal sealed class RefusalText(Digest digest)
{
    private const int MostInSentence = 2;
    private const int MostFactors = 4;

    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Problem;
    private readonly Contradiction? contradiction = digest.Answer.Contradiction;

    public string DemandsTitle =>
        BlamesLimits ? "The decisions that those limits rule out" : "The decisions that contradict each other";

    public const string EasingsTitle = "The least easing of the limits that would do";

    private bool BlamesLimits => contradiction?.LimitsAreToBlame ?? true;

    /// <summary>The headline, and what follows it.</summary>
    public string?[] Sentences()
    {
        var (cost, plan) = problem.Wording.Nouns;
        var what = answer.Parameters switch
        {
            [] => $"No allowed {cost}s make",
            [var only] => $"No allowed value of {only.Name} makes",
            _ => "No allowed values of the parameters make",
        };
        return
        [
            $"{what} {(digest.Places.HasCases ? "all the plans" : $"the {plan}")} optimal.",
            .. BlamesLimits ? OfLimits() : OfDecisions(),
        ];
    }

    /// <summary>Whether the easing tells the story, so that the decisions behind it need not be shown too.</summary>
    public bool HasEasings => BlamesLimits && answer.Easings.Count > 0;

    /// <summary>One line for each demand, or for those of a decision that read the same in several periods.</summary>
    public Summary Demands()
    {
        var demands = contradiction?.Demands ?? [];
        var hasNeeds = demands.Any(demand => demand.Factors is not null);
        var table = new PlacedTable(problem, showsAction: true, hasNeeds ? "needs" : "otherwise");
        var lines = demands
            .GroupBy(demand => (demand.Name, demand.Action, demand.Otherwise, Need: Need(demand)))
            .ToList();
        foreach (var same in lines)
        {
            var (name, action, otherwise, need) = same.Key;
            var place = new Place(When([.. same]), name, action);
            if (hasNeeds)
                table.Add(place, [need], $"otherwise {otherwise}");
            else
                table.Add(place, [otherwise]);
        }

        var summary = table.Build(lines.Count + (contradiction?.Count ?? 0) - demands.Count);
        return summary with { FirstNumber = summary.Header.Length };
    }

    /// <summary>One line for each decision or parameter. There are none where easing limits would not do.</summary>
    public Summary Easings(int most)
    {
        var groups = answer
            .Easings.Where(_ => BlamesLimits)
            .GroupBy(easing => (easing.Title, easing.Action, IsShared: easing.PeriodIndex < 0))
            .Select(same => same.ToList())
            .OrderByDescending(same => same.Sum(easing => Math.Abs(easing.Needed - easing.Limit)))
            .ToList();
        if (digest.HasParameters && groups.TrueForAll(same => same[0].PeriodIndex < 0))
        {
            var rows = groups.Take(most).Select(same => new SummaryRow([same[0].Name, .. Cells(same)], same[0].Why));
            return new(["parameter", "limit", "needed"], 1, [.. rows], Math.Max(0, groups.Count - most));
        }

        var table = new PlacedTable(problem, showsAction: true, "limit", "needed");
        foreach (var easings in groups.Take(most))
            table.Add(new(When(easings), easings[0].Title, easings[0].Action), Cells(easings), easings[^1].Why);
        return table.Build(groups.Count);

        static string[] Cells(List<LimitEasing> easings) =>
            [
                Figures.Range(easings.Select(easing => easing.Limit)),
                Figures.Range(easings.Select(easing => easing.Needed)),
            ];
    }

    /// <summary>Such as "pill >= 0.0077", or "pill - 0.5 * visit >= 0.002".</summary>
    private static string Need(Demand demand)
    {
        if (demand.Factors is not { Count: > 0 } factors)
            return "what no parameter can give";

        var terms = factors.OrderByDescending(factor => Math.Abs(factor.Value)).Take(MostFactors).Select(Summand);
        var sum = string.Concat(terms).TrimStart(' ', '+') + (factors.Count > MostFactors ? " + ..." : "");
        var bound = demand.AtLeast is { } least ? $">= {Number(least)}" : $"<= {Number(demand.AtMost!.Value)}";
        return $"{sum} {bound}";

        static string Number(double value) => Words.Number(value, Figures.Brief);

        static string Summand(KeyValuePair<string, double> factor)
        {
            var size = Words.Number(Math.Abs(factor.Value), 3);
            return $" {(factor.Value < 0 ? '-' : '+')} {(size == "1" ? "" : size + " * ")}{factor.Key}";
        }
    }

    private string?[] OfLimits() =>
        [
            "That is proven: the limits on what may change are too tight.",
            answer.Easings.Count > 0
                ? $"The least easing that would do moves {Words.Count(answer.Easings.Count, "limit")}."
                : null,
            contradiction is { EasingIsFlat: true }
                ? $"But that would be a flat answer, under which every {problem.Wording.Nouns.Plan} is equally good."
                : null,
        ];

    private string?[] OfDecisions()
    {
        var demands = contradiction!.Demands;
        var canBeTold =
            contradiction.Count is > 0 and <= MostInSentence && demands.All(demand => demand.Factors is not null);
        var proof = canBeTold
            ? string.Join(", but ", demands.Select(demand => $"{Name(demand)} needs {Need(demand)}"))
            : $"{Words.Count(contradiction.Count, "decision")} cannot all be optimal at once";
        return [$"That is proven: {proof}.", "Wider limits would not help."];
    }

    private string Name(Demand demand) =>
        Words.Decision(demand.Name, demand.Action)
        + (problem.StatedTimeline.Periods > 1 ? problem.Wording.InPeriod(demand.Place.Period) : "");

    private string When(List<Demand> demands)
    {
        if (problem.StatedTimeline is { Periods: 1, Repeats: true })
            return PeriodRanges.Always;
        var periods = demands.ConvertAll(demand => demand.Place.Period);
        return digest.Places.HasPeriods
            ? new PeriodRanges(problem, problem.Timeline.First(periods.Max() + 1)).Of(periods).Cell
            : "";
    }

    private string When(List<LimitEasing> easings)
    {
        if (easings[0].PeriodIndex < 0)
            return problem.Controls.TieOverTime ? "the lasting change" : PeriodRanges.Always;
        return new PeriodRanges(problem, EasingTimeline()).Of(easings.Select(easing => easing.PeriodIndex)).Cell;
    }

    private Timeline EasingTimeline()
    {
        var timeline = problem.Timeline;
        if (digest.HasParameters || answer.Attempt.Result.FeasibilityRelaxation is not { Program: { } program } easing)
            return timeline;
        return timeline with { Lead = easing.Lead, Cycle = program.Periods - program.Horizon };
    }
}
