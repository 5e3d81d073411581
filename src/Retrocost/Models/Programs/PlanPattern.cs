using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost.Models.Programs;

/// <summary>Which of its two bounds a row or column stands on.</summary>
[Flags]
internal enum Tight : byte
{
    Neither = 0,
    Lower = 1,
    Upper = 2,
    Both = Lower | Upper,
}

/// <summary>How much of a plan's rounding counts when a slack is judged to be none.</summary>
internal enum Reading
{
    AsStated,
    Strict,
    Loose,
}

/// <summary>A row or bound that the plan breaks.</summary>
/// <param name="Period">Its period.</param>
/// <param name="IsRow">Whether it is a row's limit, and not a column's.</param>
/// <param name="Index">The row or column, within the period.</param>
/// <param name="Name">Its name.</param>
/// <param name="Value">Where the plan stands.</param>
/// <param name="Limit">The limit that it passes.</param>
internal sealed record Breach(int Period, bool IsRow, int Index, string Name, double Value, double Limit)
{
    /// <summary>By what share of its size it is broken.</summary>
    public required double Share { get; init; }

    public required bool IsEquation { get; init; }

    public string Text
    {
        get
        {
            var side = Value < Limit ? "at least " : "at most ";
            return $"the {(IsRow ? "row" : "column")} {Words.Quote(Name)} is {Words.Number(Value, 10)} "
                + $"but must be {(IsEquation ? "" : side)}{Words.Number(Limit, 10)}";
        }
    }
}

/// <summary>A row or a column under the plan.</summary>
/// <param name="Value">Its value.</param>
/// <param name="Size">The sum of the sizes of its terms, but for those of integer columns.</param>
/// <param name="Error">How far rounding may have moved it.</param>
/// <param name="WholeSize">The sum of the sizes of its integer columns' terms.</param>
internal readonly record struct Level(double Value, double Size, double Error, double WholeSize = 0)
{
    private const double Relative = 1e-8;

    // What integer solvers let a row miss by.
    private const double SolverTolerance = 1e-6;

    // What adding up in double precision may lose.
    private const double Summing = 1e-14;

    /// <summary>
    /// The slack that counts as none. Whole numbers are exact, so a big M buys no more than a solver would allow.
    /// </summary>
    public double Tolerance =>
        (Relative * (1 + Size)) + Math.Min(Relative * WholeSize, SolverTolerance + (Summing * WholeSize));

    public Level Plus(double coefficient, double value, double error) =>
        this with
        {
            Value = Value + (coefficient * value),
            Size = Size + Math.Abs(coefficient * value),
            Error = Error + Math.Abs(coefficient * error),
        };

    /// <summary>Adds the term of an integer column, rounded, so that nothing leaks through a big M.</summary>
    public Level PlusWhole(double coefficient, double value) =>
        this with
        {
            Value = Value + (coefficient * Math.Round(value)),
            WholeSize = WholeSize + Math.Abs(coefficient * Math.Round(value)),
        };
}

/// <summary>
/// Where the plan stands in one period. Only this matters to the inverse problem, not the plan's values.
/// </summary>
internal sealed class PlanPattern
{
    private const double NearMiss = 10;

    private readonly ProgramModel model;
    private readonly int period;
    private readonly Reading reading;

    private PlanPattern(ProgramModel model, int period, Reading reading)
    {
        this.model = model;
        this.period = period;
        this.reading = reading;
        var data = model.PeriodAt(period);
        Columns = Arrays.Of(data.Costs.Count, j =>
            Judge(ColumnLevel(model, period, j), data.Lower[j], data.Upper[j], isRow: false, j)
        );
        Rows = Arrays.Of(data.Rows.Length, i =>
            Judge(Activity(model, period, data.Rows[i]), data.Rows[i].Lower, data.Rows[i].Upper, isRow: true, i)
        );
    }

    public Tight[] Columns { get; }

    public Tight[] Rows { get; }

    public List<Breach> Breaches { get; } = [];

    /// <summary>The rows that are not slack, which alone have a price.</summary>
    public int[] PricedRows => field ??= [.. Enumerable.Range(0, Rows.Length).Where(row => Rows[row] != Tight.Neither)];

    public static PlanPattern Of(ProgramModel model, int period, Reading reading) => new(model, period, reading);

    /// <summary>What the plan of a program that is finite or repeats breaks, until it has come round again.</summary>
    public static List<Breach> AllBreaches(ProgramModel model) =>
        [
            .. Enumerable
                .Range(0, model.SettledTimeline.Periods)
                .SelectMany(period => Of(model, period, Reading.AsStated).Breaches),
        ];

    public static Level ColumnLevel(ProgramModel model, int period, int column) =>
        WithTerm(default, model, period, column, 1);

    public static Level Activity(ProgramModel model, int period, ProgramRow row)
    {
        Level level = default;
        foreach (var term in row.Terms)
        {
            if (term.Lag <= period)
                level = WithTerm(level, model, period - term.Lag, model.ColumnOf(period, row, term), term.Coefficient);
        }

        return level;
    }

    public bool SameAs(PlanPattern other) =>
        Columns.AsSpan().SequenceEqual(other.Columns) && Rows.AsSpan().SequenceEqual(other.Rows);

    private static Level WithTerm(Level level, ProgramModel model, int period, int column, double coefficient)
    {
        var plan = model.PlanAt!(period);
        return model.IsInteger(column)
            ? level.PlusWhole(coefficient, plan.Value[column])
            : level.Plus(coefficient, plan.Value[column], plan.Error?[column] ?? 0);
    }

    private Tight Judge(Level level, double lower, double upper, bool isRow, int index)
    {
        var exact = level.Tolerance;
        var allowed = exact + (model.TrustsDigits ? 0 : level.Error);
        var aboveLower = level.Value - lower;
        var belowUpper = upper - level.Value;
        var beyond = -Math.Min(aboveLower, belowUpper);
        if (beyond > allowed)
        {
            var name = isRow ? model.RowName(period, index) : model.ColumnName(period, index);
            Breaches.Add(
                new(period, isRow, index, name, level.Value, Math.Clamp(level.Value, Math.Min(lower, upper), upper))
                {
                    Share = beyond / (1 + level.Size + level.WholeSize),
                    IsEquation = lower == upper,
                }
            );
        }

        var within = reading switch
        {
            Reading.Strict => exact,
            Reading.Loose => Math.Max(NearMiss * allowed, exact + level.Error),
            _ => allowed,
        };
        var onLower = aboveLower <= within;
        var onUpper = belowUpper <= within;
        if (lower == upper || (onLower && onUpper && upper - lower <= exact))
            return Tight.Both;

        // A range that is narrower than the plan's rounding still has two ends.
        if (onLower && aboveLower < belowUpper)
            return Tight.Lower;
        return onUpper ? Tight.Upper : Tight.Neither;
    }
}
