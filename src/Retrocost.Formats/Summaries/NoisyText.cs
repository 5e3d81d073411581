using System.Globalization;
using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>What the terminal shows of a process that is run under noise: how likely each action is.</summary>
internal sealed class NoisyText(Forecast forecast)
{
    private const int MostLines = 12;
    private const int MostActions = 6;
    private const int FewestDecimals = 2;
    private const int MostDecimals = 4;

    private readonly PosedProblem problem = forecast.Posed;
    private readonly ForwardResult result = forecast.Result;

    private bool HasErrors => forecast.ExpectedValue.After.StandardError is not null;

    private string Span => result.Horizon is { } periods ? $" over the first {Words.Count(periods, "period")}" : "";

    public IEnumerable<Passage> Passages()
    {
        yield return Passage.Titled(SharesTitle(), Shares());
        yield return Passage.Lines(ExpectedValue(), Likelihood(), OtherShares());
        yield return Passage.Titled(ProbabilitiesTitle(), Probabilities(), "; --out saves them all");
        yield return Passage.Lines(Noise(), Verdict(), $"Periods: {problem.Periods}.");
    }

    /// <summary>Enough decimals of a percentage to show the first digit of the smallest error.</summary>
    private int Decimals
    {
        get
        {
            var errors = forecast.Shares.Select(share => 100 * share.After.StandardError ?? 0);
            var smallest = errors.Where(error => error > 0).DefaultIfEmpty(1).Min();
            return (int)Math.Clamp(Math.Ceiling(-Math.Log10(smallest)), FewestDecimals, MostDecimals);
        }
    }

    /// <summary>A share, and its standard error in points of per cent.</summary>
    private string Percent(Predicted share, bool isSigned = false)
    {
        var error = share.StandardError is { } given ? $" ({Points(given)})" : "";
        return isSigned
            ? $"{(share.Value > 0 ? "+" : "")}{Points(share.Value)}{error}"
            : $"{Points(share.Value)}%{error}";
    }

    // Adding 0 turns −0 into 0.
    private string Points(double share) =>
        (Math.Round(100 * share, Decimals) + 0.0).ToString($"F{Decimals}", CultureInfo.InvariantCulture);

    private string SharesTitle()
    {
        var decisions = forecast.Over switch
        {
            SharesOver.Log => "the decisions in the states as logged",
            SharesOver.LongRun when problem.CanEnd || result.Horizon is not null =>
                $"all decisions, not discounted, {StartText.From(problem)}",
            SharesOver.LongRun => "the decisions in the long run",
            _ => $"all discounted decisions, {StartText.From(problem)}",
        };
        return $"Each action's share of {decisions}{(HasErrors ? " (with standard errors)" : "")}:";
    }

    private Summary Shares()
    {
        var shares = forecast.Shares.OrderByDescending(share => share.Before?.Value ?? share.After.Value);
        string[] header = forecast.ExpectedValue.Before is null
            ? ["action", "share"]
            : ["action", "before", "after", "change"];
        return new(header, 1, [.. shares.Take(MostLines).Select(Row)], Math.Max(0, forecast.Shares.Count - MostLines));

        SummaryRow Row(BeforeAndAfter share) =>
            share is { Before: { } before, Change: { } change }
                ? new([share.Name, Percent(before), Percent(share.After), Percent(change, isSigned: true)])
                : new([share.Name, Percent(share.After)]);
    }

    private string ExpectedValue()
    {
        var (cost, after, before, change) = forecast.ExpectedValue;
        var from = forecast.Over == SharesOver.Log ? "from a logged state" : StartText.From(problem);
        var subject = $"The expected present {cost}{Span} {from}, noise included,";
        if (before is null)
            return $"{subject} is {Words.Number(after.Value, 7)}.";

        var error = change!.StandardError is { } given ? $" (standard error {Words.Number(given, 3)})" : "";
        return $"{subject} goes from {Words.Number(before.Value)} to {Words.Number(after.Value)}: a change of "
            + $"{Figures.Signed(change.Value, 4)}{error}.";
    }

    private string? Likelihood() =>
        forecast is { LogLikelihood: { } likelihood, Decisions: { } decisions }
            ? $"The log's {FitTables.Tally(decisions)} decisions have a log-likelihood of "
                + $"{Words.Number(likelihood, 8)}, or {Words.Number(likelihood / decisions, 4)} each."
            : null;

    private string? OtherShares() =>
        HasErrors && forecast.Over == SharesOver.Start && problem.Controls.Start is null
            ? $"For shares to set beside data, give --over log{(problem.Discount > 0 ? " or --over long-run" : "")}."
            : null;

    private string ProbabilitiesTitle() =>
        $"How likely each action is{(forecast.ExpectedValue.Before is null ? "" : " afterwards")}:";

    /// <summary>The first period: a row for each state, and a column for each of the commonest actions.</summary>
    private Summary Probabilities()
    {
        string[] actions =
        [
            .. result.Shares.OrderByDescending(share => share.Value).Take(MostActions).Select(share => share.Key),
        ];
        var first = result.Plan[0];
        var states = result.Plan.TakeWhile(item => item.Period == first.Period).GroupBy(item => item.Name).ToList();
        var when = problem.Timeline is { Periods: 1, Repeats: true } ? PeriodRanges.Always : first.Period!;
        var table = new PlacedTable(problem, showsAction: false, actions);
        foreach (var state in states.Take(MostLines))
            table.Add(new(when, state.Key), Array.ConvertAll(actions, action => Probability(state, action)));
        return table.Build(states.Count);

        static string Probability(IEnumerable<PeriodValue> state, string action) =>
            state.FirstOrDefault(item => item.Action == action) is { Probability: { } chance }
                ? Figures.Percent(chance)
                : "";
    }

    private string Noise()
    {
        var types = forecast.Types > 1 ? $" The {forecast.Types} types are mixed by their shares." : "";
        return $"The noise is {Words.Number(problem.Controls.Noise!.Value, 4)}.{types}";
    }

    private string? Verdict() =>
        result.PolicyIsOptimal is { } isOptimal
            ? $"Without noise, the policy is {(isOptimal ? "" : "not ")}optimal."
            : null;
}
