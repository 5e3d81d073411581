using System.Globalization;

namespace Retrocost.Common;

/// <summary>How periods are labelled: whole numbers, or quarters, months or dates in the user's own spelling.</summary>
/// <param name="First">The first period: its number, or how many of its unit have passed since the year 0.</param>
/// <param name="PerYear">1, 4, 12 or <see cref="Daily"/>, or 0 for whole numbers.</param>
/// <param name="Format">
/// A composite format of the year, its part, the month's short and full names, and the day. Unless the periods are
/// days, that is the month's last.
/// </param>
internal sealed record PeriodLabels(long First = 1, int PerYear = 0, string Format = "")
{
    /// <summary>For periods that are days, which count as <see cref="DateOnly.DayNumber"/> does.</summary>
    public const int Daily = 365;

    // Years up to this one are counted from a start, and later ones are the calendar's.
    private const int LastCountedYear = 1000;

    // The calendar repeats after so many years.
    private const int LeapCycle = 400;

    private static readonly string[] Nouns = ["age", "year", "quarter", "month", "week", "day", "stage", "step"];

    /// <summary>The header of the user's column of periods, in its bare form.</summary>
    public string Header { get; init; } = "period";

    /// <summary>What people call a period: the header, where that is a word for one.</summary>
    public string Noun => Nouns.Contains(Header) ? Header : Unit ?? "period";

    /// <summary>What people call the time from one period to the next.</summary>
    public string StepNoun
    {
        get
        {
            if (Step != 1)
                return "period";
            return Noun == "age" ? "year" : Noun;
        }
    }

    /// <summary>Whether a label, such as 2025-01 or the year 2025, is understood with no noun before it.</summary>
    public bool SpeakForThemselves => PerYear > 0 || (Noun == "year" && First > LastCountedYear);

    /// <summary>How many units one period is after the one before: 5 for 2020, 2025, 2030.</summary>
    public long Step { get; init; } = 1;

    /// <summary>What the labels count, or null for whole numbers.</summary>
    public string? Unit =>
        PerYear switch
        {
            1 => "year",
            4 => "quarter",
            12 => "month",
            Daily => "day",
            _ => null,
        };

    public string this[int period] => Spell(First + (period * Step));

    /// <summary>Such as "in period 3", "at age 60" or "in 2025-01".</summary>
    public string At(int period) => At(this[period], areSeveral: false);

    /// <summary>The same for labels that are in words already, such as "at ages 60 to 68".</summary>
    public string At(string labels, bool areSeveral)
    {
        if (SpeakForThemselves)
            return $"in {labels}";
        return $"{(Noun == "age" ? "at" : "in")} {Noun}{(areSeveral ? "s" : "")} {labels}";
    }

    /// <summary>Turns a factor for one unit, such as the discount, into that for one period.</summary>
    public double PerStep(double factor) => Math.Pow(factor, Step);

    /// <summary>The label of a count like <see cref="First"/>.</summary>
    public string Spell(long ordinal)
    {
        if (PerYear == 0)
            return ordinal.ToString(CultureInfo.InvariantCulture);

        if (PerYear == Daily)
        {
            var date = DateOnly.FromDayNumber((int)Math.Min(ordinal, DateOnly.MaxValue.DayNumber));
            return Spell(date.Year, date.Month, date.Day);
        }

        var year = ordinal / PerYear;
        var part = (int)(ordinal % PerYear) + 1;
        return Spell(year, part, DateTime.DaysInMonth(LeapCycle + (int)(year % LeapCycle), part));
    }

    private string Spell(long year, int part, int day)
    {
        var names = CultureInfo.InvariantCulture.DateTimeFormat;
        var shortName = names.GetAbbreviatedMonthName(part);
        return string.Format(
            CultureInfo.InvariantCulture,
            Format,
            year,
            part,
            shortName,
            names.GetMonthName(part),
            day
        );
    }
}
