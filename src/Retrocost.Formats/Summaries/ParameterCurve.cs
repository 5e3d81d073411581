using Retrocost.Common;

namespace Retrocost.Formats.Summaries;

/// <summary>A parameter that has a value for each level of the period, the state, the action or a part.</summary>
/// <param name="Name">Its name without a level.</param>
/// <param name="By">What it has the levels of.</param>
/// <param name="Levels">The levels, in order.</param>
/// <param name="Values">What the answer says of each.</param>
/// <param name="IsOrdered">Whether that order means anything.</param>
internal sealed record ParameterCurve(
    string Name,
    string By,
    List<string> Levels,
    List<ParameterResult> Values,
    bool IsOrdered
)
{
    /// <summary>Such as "pill fell with age, from 0.004 at 60 to 0.001 at 71".</summary>
    public string Course
    {
        get
        {
            var values = Values.ConvertAll(level => level.Value);
            if (Words.Number(values.Min()) == Words.Number(values.Max()))
                return $"{Name} were {Figures.Beside(values[0], Values[0].Old)} whatever the {By}";

            var steps = values.Zip(values.Skip(1), (one, next) => next - one).ToList();
            if (IsOrdered && (steps.Min() >= 0 || steps.Max() <= 0))
                return $"{Name} {(values[^1] > values[0] ? "rose" : "fell")} with {By}, {Between(0, values.Count - 1)}";
            return $"{Name} varied with {By}, {Between(values.IndexOf(values.Min()), values.IndexOf(values.Max()))}";
        }
    }

    /// <summary>Neighbouring levels with the same value, each under a name such as pill[60 to 63].</summary>
    public IEnumerable<(string Name, ParameterResult First)> Runs()
    {
        var start = 0;
        for (var end = 1; end <= Values.Count; end++)
        {
            var goesOn = IsOrdered && end < Values.Count && Shown(Values[end]) == Shown(Values[start]);
            if (goesOn)
                continue;
            yield return (
                end - start == 1 ? Values[start].Name : $"{Name}[{Levels[start]} to {Levels[end - 1]}]",
                Values[start]
            );
            start = end;
        }

        static (double, string) Shown(ParameterResult level) => (level.Old, Words.Number(level.Value));
    }

    private string Between(int first, int last)
    {
        var from = Values[first].Value;
        var to = Values[last].Value;
        var at = IsOrdered ? "at" : "for";
        return $"from {Figures.Beside(from, to)} {at} {Levels[first]} "
            + $"to {Figures.Beside(to, from)} {at} {Levels[last]}";
    }
}
