using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>The values of a parameter that would do, with null for no end.</summary>
internal readonly record struct ValueRange(double? From, double? To)
{
    public override string ToString() => From is null && To is null ? "any value" : Figures.Inwards(From, To);
}

/// <summary>What an answer says of the parameters: the nearest explanation first, and then the alternatives.</summary>
internal static class ParameterText
{
    private const int MostNamed = 3;

    /// <summary>Such as "They act as if downtime cost were 91.02, not 40." Null where no parameter has moved.</summary>
    public static string? Belief(Digest digest)
    {
        if (Clauses(digest, Were) is not { } beliefs)
            return null;
        if (!digest.AllowsLoss || !new LossText(digest).LeavesLoss)
            return $"They act as if {beliefs}.";
        return $"They act {(digest.Answer.LeastLoss is null ? "nearly" : "most nearly")} as if {beliefs}.";
    }

    /// <summary>Such as "Raising grant from 0 to 120".</summary>
    public static string Incentive(Digest digest) => Words.Capitalised(Clauses(digest, Moving) ?? "no change");

    /// <summary>Of a search that has stopped, whose values work but need not be the nearest.</summary>
    public static string? SoFar(Digest digest) =>
        Clauses(digest, Moving) is { } moves ? $"The best found so far is {moves}." : null;

    /// <summary>The parameters that the answer moves.</summary>
    public static Summary OfNearest(Digest digest)
    {
        var changed = Changed(digest.Answer);
        var rows = changed.ConvertAll(parameter => new SummaryRow(
            [
                parameter.Name,
                Words.Number(parameter.Old),
                Words.Number(parameter.Value),
                Figures.Signed(parameter.Value - parameter.Old),
            ],
            changed.Count == 1 && Alone(digest, parameter) is { } range
                ? $"{range} would do, while the others stay"
                : ""
        ));
        return new(["parameter", "old", "new", "change"], 1, rows);
    }

    public static string NearestTitle(Digest digest) =>
        digest.IsPayout ? "The cheapest incentive" : "The nearest explanation";

    /// <summary>
    /// What each parameter could do alone, but for the one whose range the nearest explanation has shown. Those ranges
    /// are for an exact optimum, so there are none beside an allowance.
    /// </summary>
    public static Summary OfAlternatives(Digest digest)
    {
        var shown = Changed(digest.Answer) is [var only] ? only : null;
        var rows = digest
            .Answer.Parameters.Where(parameter => parameter != shown && !digest.AllowsLoss)
            .OrderBy(parameter => Alone(digest, parameter) is null)
            .Select(parameter => new SummaryRow([
                parameter.Name,
                Words.Number(parameter.Old),
                AloneText(digest, parameter),
            ]));
        return new(["parameter", "old", "would do alone"], 3, [.. rows]);
    }

    public static string AlternativesTitle(Digest digest)
    {
        if (Changed(digest.Answer).Count == 0)
            return "What each parameter could be, with the rest as they are";
        var others = digest.IsPayout ? "Other incentives" : "Other explanations";
        return $"{others}, each with one parameter changed and the rest as they were";
    }

    public static List<ParameterResult> Changed(Answer answer) =>
        [.. answer.Parameters.Where(parameter => parameter.Value != parameter.Old)];

    /// <summary>The values within its limits that make the policy optimal while the others stay. Null for none.</summary>
    public static ValueRange? Alone(Digest digest, ParameterResult result)
    {
        if (!result.WorksAlone || digest.AllowsLoss)
            return null;

        var (least, most) = Limits(digest.Problem.Controls, result.Name);
        var from = Math.Max(least, result.AloneFrom ?? double.NegativeInfinity);
        var to = Math.Min(most, result.AloneTo ?? double.PositiveInfinity);
        return from <= to ? new(double.IsFinite(from) ? from : null, double.IsFinite(to) ? to : null) : null;
    }

    public static string AloneText(Digest digest, ParameterResult parameter)
    {
        if (!parameter.HasRange)
            return "not found";
        return Alone(digest, parameter)?.ToString() ?? (parameter.WorksAlone ? "none within its limits" : "no value");
    }

    private static (double Least, double Most) Limits(Controls controls, string name)
    {
        var parameter = controls.Parameters!.First(known => known.Name == name);
        if (double.IsPositiveInfinity(parameter.Weight))
            return (parameter.Value, parameter.Value);
        return new CostLimits(controls, double.PositiveInfinity).Combine(
            parameter.Value,
            parameter.Lower,
            parameter.Upper
        );
    }

    private static string? Clauses(Digest digest, Func<ParameterResult, string> clause)
    {
        var changed = Changed(digest.Answer);
        if (changed.Count == 0)
            return null;
        var more = changed.Count > MostNamed ? $", with {Words.Count(changed.Count - MostNamed, "more change")}" : "";
        return string.Join(", and ", changed.Take(MostNamed).Select(clause)) + more;
    }

    private static string Were(ParameterResult parameter) =>
        $"{parameter.Name} were {Figures.Beside(parameter.Value, parameter.Old)}, not {Words.Number(parameter.Old)}";

    /// <summary>An incentive that was rounded might not do, so it has more digits than a belief.</summary>
    private static string Moving(ParameterResult parameter) =>
        $"{(parameter.Value > parameter.Old ? "raising" : "lowering")} {parameter.Name} from "
        + $"{Words.Number(parameter.Old)} to {Words.Number(parameter.Value)}";
}
