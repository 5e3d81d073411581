using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>The values of a parameter that would do, with null for no end.</summary>
internal readonly record struct ValueRange(double? From, double? To)
{
    public override string ToString() => From is null && To is null ? "any value" : Figures.Inwards(From, To);
}

/// <summary>What an answer says of the parameters: the nearest explanation first, and then the alternatives.</summary>
internal sealed class ParameterText
{
    private const int MostNamed = 3;

    private readonly Digest digest;
    private readonly Dictionary<string, Parameter> stated;

    public ParameterText(Digest digest)
    {
        this.digest = digest;
        stated = digest.Problem.Controls.Parameters?.ToDictionary(parameter => parameter.Name) ?? [];
        var families = digest.Answer.Parameters.ToLookup(result => stated[result.Name].Family);
        Singles = [.. families[null]];
        Curves = [.. families.Where(family => family.Key is not null).Select(family => CurveOf([.. family]))];
    }

    /// <summary>The parameters that have one value.</summary>
    public List<ParameterResult> Singles { get; }

    public List<ParameterCurve> Curves { get; }

    /// <summary>How many parameters have moved. A curve counts once.</summary>
    public int ChangedCount => Singles.Count(HasMoved) + Curves.Count(curve => curve.Values.Exists(HasMoved));

    /// <summary>Such as "They act as if downtime cost were 91.02, not 40." Null where no parameter has moved.</summary>
    public string? Belief
    {
        get
        {
            if (Clauses(Were, curve => $"{curve.Course}{InsteadOf(curve)}") is not { } beliefs)
                return null;
            if (!digest.AllowsLoss || !new LossText(digest).LeavesLoss)
                return $"They act as if {beliefs}.";
            return $"They act {(digest.Answer.LeastLoss is null ? "nearly" : "most nearly")} as if {beliefs}.";
        }
    }

    /// <summary>Such as "raising grant from 0 to 120". Null where no parameter has moved.</summary>
    public string? Moves => Clauses(Moving, Setting);

    public string NearestTitle => digest.IsPayout ? "The cheapest incentive" : "The nearest explanation";

    public string AlternativesTitle
    {
        get
        {
            if (ChangedCount == 0)
                return "What each parameter could be, with the rest as they are";
            var others = digest.IsPayout ? "Other incentives" : "Other explanations";
            return $"{others}, each with one parameter changed and the rest as they were";
        }
    }

    public string JointTitle
    {
        get
        {
            var others = digest.Answer.Parameters.Count > 1 ? ", while the others move too" : "";
            if (!digest.AllowsLoss)
                return $"All the values that make the {digest.Problem.Wording.Nouns.Plan} optimal{others}";
            var loss = digest.Answer.LeastLoss is null ? "keep to the allowance" : "lose as little";
            return $"All the values that {loss}{others}";
        }
    }

    /// <summary>The one parameter that has moved, if only one has.</summary>
    private ParameterResult? OnlyMoved => digest.Answer.Parameters.Where(HasMoved).ToList() is [var only] ? only : null;

    /// <summary>The parameters that the answer moves, with the whole of each curve that does.</summary>
    public Summary Nearest()
    {
        var onlyMoved = OnlyMoved;
        var singles = Singles.Where(HasMoved).Select(parameter => Row(parameter.Name, parameter));
        var levels = Curves.Where(curve => curve.Values.Exists(HasMoved)).SelectMany(curve => curve.Runs());
        return new(
            ["parameter", "old", "new", "change"],
            1,
            [.. singles, .. levels.Select(run => Row(run.Name, run.First))]
        );

        SummaryRow Row(string name, ParameterResult parameter) =>
            new(
                [
                    name,
                    Words.Number(parameter.Old),
                    Words.Number(parameter.Value),
                    Figures.Signed(parameter.Value - parameter.Old),
                ],
                parameter == onlyMoved && Alone(parameter) is { } range
                    ? $"{range} would do, while the others stay"
                    : ""
            );
    }

    /// <summary>
    /// What each parameter could do alone, but for the one whose range the nearest explanation has shown. Those ranges
    /// are for an exact optimum, so there are none beside an allowance.
    /// </summary>
    public Summary Alternatives()
    {
        var onlyMoved = OnlyMoved;
        var rows = Singles
            .Where(parameter => parameter != onlyMoved && !digest.AllowsLoss)
            .OrderBy(parameter => Alone(parameter) is null)
            .Select(parameter => new SummaryRow([parameter.Name, Words.Number(parameter.Old), AloneText(parameter)]));
        return new(["parameter", "old", "would do alone"], 3, [.. rows]);
    }

    /// <summary>What each parameter could be while the others move too, if that was asked for.</summary>
    public Summary JointRanges()
    {
        var rows = digest
            .Answer.Parameters.Where(parameter => parameter.HasJointRange)
            .Select(parameter => new SummaryRow([parameter.Name, $"{Joint(parameter)}"]));
        return new(["parameter", "could be"], 2, [.. rows]);
    }

    public static ValueRange? Joint(ParameterResult parameter) =>
        parameter.HasJointRange ? new(parameter.JointFrom, parameter.JointTo) : null;

    /// <summary>
    /// The values within its limits that make the policy optimal while the others stay. Null for none.
    /// </summary>
    public ValueRange? Alone(ParameterResult result)
    {
        if (!result.WorksAlone || digest.AllowsLoss)
            return null;

        var (least, most) = LimitsOf(stated[result.Name]);
        var from = Math.Max(least, result.AloneFrom ?? double.NegativeInfinity);
        var to = Math.Min(most, result.AloneTo ?? double.PositiveInfinity);
        return from <= to ? new(double.IsFinite(from) ? from : null, double.IsFinite(to) ? to : null) : null;
    }

    public string AloneText(ParameterResult parameter)
    {
        if (!parameter.HasRange)
            return "not found";
        return Alone(parameter)?.ToString() ?? (parameter.WorksAlone ? "no value within its limits" : "no value");
    }

    private static bool HasMoved(ParameterResult parameter) => parameter.Value != parameter.Old;

    private static string Were(ParameterResult parameter) =>
        $"{parameter.Name} were {Figures.Beside(parameter.Value, parameter.Old)}, not {Words.Number(parameter.Old)}";

    private static string InsteadOf(ParameterCurve curve) =>
        curve.Values.DistinctBy(level => level.Old).ToList() is [var only]
            ? $", in place of {Words.Number(only.Old)}"
            : "";

    /// <summary>An incentive that was rounded might not do, so it has more digits than a belief.</summary>
    private static string Moving(ParameterResult parameter) =>
        $"{(parameter.Value > parameter.Old ? "raising" : "lowering")} {parameter.Name} from "
        + $"{Words.Number(parameter.Old)} to {Words.Number(parameter.Value)}";

    private static string Setting(ParameterCurve curve) =>
        $"setting {curve.Name} by {curve.By}, at {Figures.Between(curve.Values.Select(level => level.Value))},";

    private ParameterCurve CurveOf(List<ParameterResult> values)
    {
        var first = stated[values[0].Name];
        var levels = values.ConvertAll(value => stated[value.Name].Level!);
        var facet = digest.Places.FacetNamed(first.By!);
        var isOrdered = first.Shape != ParameterShape.None || digest.Places.IsScale(facet, levels);
        return new(first.Family!, facet.Name, levels, values, isOrdered);
    }

    private (double Least, double Most) LimitsOf(Parameter parameter)
    {
        if (double.IsPositiveInfinity(parameter.Weight))
            return (parameter.Value, parameter.Value);
        var limits = new CostLimits(digest.Problem.Controls, double.PositiveInfinity);
        return limits.Combine(parameter.Value, parameter.Lower, parameter.Upper);
    }

    private string? Clauses(Func<ParameterResult, string> ofSingle, Func<ParameterCurve, string> ofCurve)
    {
        List<string> clauses =
        [
            .. Curves.Where(curve => curve.Values.Exists(HasMoved)).Select(ofCurve),
            .. Singles.Where(HasMoved).OrderByDescending(WeightedChange).Select(ofSingle),
        ];
        if (clauses.Count == 0)
            return null;
        var more = clauses.Count > MostNamed ? $", with {Words.Count(clauses.Count - MostNamed, "more change")}" : "";
        return string.Join(", and ", clauses.Take(MostNamed)) + more;

        double WeightedChange(ParameterResult result) =>
            stated[result.Name].Weight * Math.Abs(result.Value - result.Old);
    }
}
