using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Programs;

/// <summary>Another whole-number plan, by the values of the columns in which it differs from the given one.</summary>
internal sealed record Rival(int[] Columns, double[] Values)
{
    /// <summary>The same plan where the columns are numbered from so much further on.</summary>
    public Rival Shifted(int offset) => this with { Columns = Array.ConvertAll(Columns, j => j + offset) };

    /// <summary>Whether it is the same plan but for rounding.</summary>
    public bool IsNear(Rival other) =>
        Columns.AsSpan().SequenceEqual(other.Columns)
        && Values
            .Zip(other.Values)
            .All(pair => Math.Abs(pair.First - pair.Second) <= Tolerances.Drop * Math.Abs(pair.First));
}

/// <summary>The given plan of an integer program, against which rivals are measured.</summary>
internal sealed class WholePlan
{
    private readonly ProgramModel model;
    private readonly bool[] isInteger;
    private readonly double[] errors;

    public WholePlan(ProgramModel model, PlanPattern pattern, double[] values)
    {
        this.model = model;
        var data = model.PeriodAt(0);
        var plan = model.PlanAt!(0);
        isInteger = new bool[plan.Value.Length];
        errors = model.PlanIsRounded ? [.. plan.Error!] : new double[plan.Value.Length];
        Values = values;
        foreach (var j in model.Integers)
        {
            isInteger[j] = true;
            errors[j] = 0;
        }

        Opening = OpeningOf(pattern, data.Rows);
    }

    /// <summary>Its values, exactly whole and exactly on their bounds where they are taken to be.</summary>
    public double[] Values { get; }

    /// <summary>
    /// How much slack one more unit of each column opens in the plan's tight bounds and inequalities.
    /// A rival must lose the margin for each unit of slack that it opens.
    /// </summary>
    public double[] Opening { get; }

    public bool IsInteger(int column) => isInteger[column];

    /// <summary>How far a value may be off, where the plan was rounded for printing.</summary>
    public double ErrorOf(int column) => errors[column];

    /// <summary>The rival that has these values of all the columns.</summary>
    public Rival RivalAt(double[] values)
    {
        int[] columns = [.. Enumerable.Range(0, Values.Length).Where(j => Differs(j, values[j]))];
        return new(columns, values.Take(columns));
    }

    /// <summary>A rival's values of all the columns.</summary>
    public double[] ValuesOf(Rival rival)
    {
        double[] values = [.. Values];
        foreach (var (column, value) in rival.Columns.Zip(rival.Values))
            values[column] = value;
        return values;
    }

    /// <summary>How much more of each column a rival has.</summary>
    public IEnumerable<(int Column, double Step)> Steps(Rival rival) =>
        rival.Columns.Zip(rival.Values, (column, value) => (column, value - Values[column]));

    /// <summary>Why a rival is no whole-number plan of the program, or null if it is one.</summary>
    public string? Fault(Rival rival)
    {
        var given = model.PlanAt!(0);
        double[] values = [.. given.Value];
        var valueErrors = (double[]?)given.Error?.Clone();
        foreach (var (column, value) in rival.Columns.Zip(rival.Values))
        {
            if (!double.IsFinite(value) || (isInteger[column] && !double.IsInteger(value)))
                return $"{Words.Quote(model.ColumnName(0, column))} cannot be {Words.Exact(value)}";
            values[column] = value;
            valueErrors?[column] = 0;
        }

        var plan = given with { Value = values, Error = valueErrors };
        var pattern = PlanPattern.Of(model with { PlanAt = _ => plan }, 0, Reading.AsStated);
        return pattern.Breaches.MaxBy(breach => breach.Share)?.Text;
    }

    /// <summary>Such as "open_2 = 0 and open_3 = 1".</summary>
    public string Describe(Rival rival)
    {
        var values = rival.Columns.Zip(rival.Values, (column, value) => (Column: column, Value: value)).ToList();
        var whole = values.FindAll(item => isInteger[item.Column]);
        var shown = whole.Count > 0 ? whole : values;
        return Words.List(shown.Select(item => $"{model.ColumnName(0, item.Column)} = {Words.Number(item.Value)}"), 4);
    }

    private bool Differs(int column, double value) =>
        Math.Abs(value - Values[column]) > errors[column] + (Tolerances.Rounding * (1 + Math.Abs(value)));

    private static double[] OpeningOf(PlanPattern pattern, ProgramRow[] rows)
    {
        var opening = Array.ConvertAll(pattern.Columns, Inward);
        foreach (var row in pattern.PricedRows)
        {
            // A finite program's families are its columns.
            foreach (var term in rows[row].Terms)
                opening[term.Family] += Inward(pattern.Rows[row]) * term.Coefficient;
        }

        return opening;
    }

    private static double Inward(Tight tight) =>
        tight switch
        {
            Tight.Lower => 1,
            Tight.Upper => -1,
            _ => 0,
        };
}

/// <summary>A sum of products that is exactly 0 where its terms cancel but for rounding.</summary>
internal readonly record struct RoundedSum(double Total, double Doubt)
{
    private const double Rounding = 1e-13;

    public double Value => Math.Abs(Total) <= Doubt ? 0 : Total;

    /// <summary>Adds a multiple of a number that may be off by <paramref name="error"/>.</summary>
    public RoundedSum Plus(double factor, double number, double error = 0) =>
        new(Total + (factor * number), Doubt + (Math.Abs(factor) * (error + (Rounding * Math.Abs(number)))));
}
