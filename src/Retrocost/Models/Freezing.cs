using Retrocost.Algebra;

namespace Retrocost.Models;

/// <summary>Turns a weight of infinity into what it means: limits that keep the number as it is.</summary>
internal static class Freezing
{
    /// <summary>A limit that rules the old value out stays, so that the contradiction is reported.</summary>
    public static CostSheet Apply(CostSheet sheet)
    {
        if (sheet.Weight?.Contains(double.PositiveInfinity) != true)
            return sheet;

        return new(sheet.Cost)
        {
            Weight = Array.ConvertAll(sheet.Weight, weight => double.IsInfinity(weight) ? 1 : weight),
            Lower = Arrays.Of(sheet.Count, j =>
                IsFrozen(j) ? Math.Max(sheet.LowerOf(j), sheet.Cost[j]) : sheet.LowerOf(j)
            ),
            Upper = Arrays.Of(sheet.Count, j =>
                IsFrozen(j) ? Math.Min(sheet.UpperOf(j), sheet.Cost[j]) : sheet.UpperOf(j)
            ),
            File = sheet.File,
            Lines = sheet.Lines,
        };

        bool IsFrozen(int column) => double.IsInfinity(sheet.Weight[column]) && double.IsFinite(sheet.Cost[column]);
    }

    public static Controls Apply(Controls controls)
    {
        if (controls.Parameters?.Any(parameter => double.IsPositiveInfinity(parameter.Weight)) != true)
            return controls;
        return controls with { Parameters = [.. controls.Parameters.Select(Apply)] };
    }

    public static Parameter Apply(Parameter parameter)
    {
        if (!double.IsPositiveInfinity(parameter.Weight))
            return parameter;

        return parameter with
        {
            Weight = 1,
            Lower = Math.Max(parameter.Lower, parameter.Value),
            Upper = Math.Min(parameter.Upper, parameter.Value),
        };
    }
}
