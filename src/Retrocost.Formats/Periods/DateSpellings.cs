using Retrocost.Common;

namespace Retrocost.Formats.Periods;

/// <summary>Spellings of dates that only a whole column of them can settle.</summary>
internal static class DateSpellings
{
    public const string YearAndMonth = "{0}{1:00}";

    private const int ShortestMonth = 28;

    public static bool AreYearsAndMonths(List<long> numbers) =>
        numbers.Min() is > 180_000 and < 230_000 && numbers.TrueForAll(number => number % 100 is >= 1 and <= 12);

    public static PeriodLabel Month(long yearAndMonth) =>
        new(LabelKind.Month, yearAndMonth / 100, (int)(yearAndMonth % 100), Format: YearAndMonth);

    /// <summary>
    /// 202501, 20250131, and the day counts that a spreadsheet shows for dates that have lost their format.
    /// </summary>
    public static PeriodLabel[] FromNumbers(PeriodLabel[] numbers, string header)
    {
        var sorted = numbers.Select(label => label.Year).Distinct().Order().ToList();
        if (AreYearsAndMonths(sorted))
            return Each(Month);
        if (AreYearsMonthsAndDays(sorted))
            return Each(number => new(LabelKind.Date, number / 10_000, (int)(number / 100 % 100), (int)(number % 100)));
        if (header == "quarter" && AreYearsAndQuarters(sorted))
            return Each(number => new(LabelKind.Quarter, number / 10, (3 * (int)(number % 10)) - 2));
        return AreDayCounts(sorted, header) ? Each(FromDayCount) : numbers;

        PeriodLabel[] Each(Func<long, PeriodLabel> read) => Array.ConvertAll(numbers, label => read(label.Year));
    }

    /// <summary>
    /// Months or quarters with no year follow each other as the table lists them, so that January may come after
    /// December.
    /// </summary>
    public static PeriodLabel[] OrderSeasons(PeriodLabel[] seasons, PeriodColumn table, Diagnostics diagnostics)
    {
        var first = seasons[0].Year;
        var ordered = Array.ConvertAll(seasons, label =>
            label.Year < first ? label with { Year = label.Year + label.Seasons } : label
        );
        var numbering = $"they are numbered from {Words.Quote(table.Labels[0])}, which is {first}";
        diagnostics.Warn("periods-numbered", table.File, table.Lines[0], $"the periods have no year, so {numbering}.");

        var odd = Enumerable.Range(0, ordered.Length).FirstOrDefault(IsOutOfOrder, -1);
        if (odd < 0)
            return ordered;
        throw new InputException(
            table.File,
            table.Lines[odd],
            $"the periods have no year and {Words.Quote(table.Labels[odd])} is out of order, so it is not clear "
                + "which comes first. Add the year to each."
        );

        bool IsOutOfOrder(int k) => ordered[k].Seasons == 0 || (k > 0 && ordered[k].Year < ordered[k - 1].Year);
    }

    /// <summary>
    /// Numbers keep their order however the rows are sorted. But months listed 4 to 12 and then 1 to 3 are likely to be
    /// a financial year.
    /// </summary>
    public static PeriodLabel[] InOrderOfNumber(PeriodLabel[] numbers, PeriodColumn table, Diagnostics diagnostics)
    {
        var first = numbers[0].Year;
        var year = table.PerYear;
        var endsBelowItsStart = year > 1 && first > 1 && numbers[^1].Year < first;
        if (
            endsBelowItsStart && numbers.Index().All(label => label.Item.Year == ((first - 1 + label.Index) % year) + 1)
        )
        {
            diagnostics.Warn(
                "dates-guessed",
                table.File,
                table.Lines[0],
                $"the periods are listed from {first}, but are taken in the order of their numbers, from 1. "
                    + $"If {first} comes first, count on from {year} to {year + 1}, or add the year."
            );
        }
        return numbers;
    }

    /// <summary>01/02/2025 is read in the way that puts each date of the table in a month of its own.</summary>
    public static PeriodLabel[] OrderDays(PeriodLabel[] dayFirst, PeriodColumn table)
    {
        var monthFirst = Array.ConvertAll(dayFirst, label =>
            label.MaySwap && label.Day > 0 ? label with { Month = label.Day, Day = label.Month } : label
        );
        var preference = Likeness(monthFirst).CompareTo(Likeness(dayFirst));
        if (preference != 0)
            return preference > 0 ? monthFirst : dayFirst;

        var doubtful = Array.FindIndex(dayFirst, label => label.MaySwap && label.Day != label.Month);
        var months = Likeness(dayFirst).Months;
        var isYearly = months > 1 && months == dayFirst.DistinctBy(label => label.Year).Count();
        if (doubtful < 0 || isYearly || table.Labels[doubtful].Contains('.'))
            return dayFirst;
        throw new InputException(
            table.File,
            table.Lines[doubtful],
            $"the date {Words.Quote(table.Labels[doubtful])} could have its day or its month first. "
                + "Write it as year-month-day."
        );
    }

    /// <summary>Periods fall in many months, and on few days of the month.</summary>
    private static (int Months, int FewDays) Likeness(PeriodLabel[] dates) =>
        (dates.DistinctBy(label => label.Months).Count(), -dates.DistinctBy(label => label.Day).Count());

    private static bool AreYearsMonthsAndDays(List<long> sorted) =>
        sorted[0] is > 18_000_000 and < 23_000_000
        && sorted.TrueForAll(number => number / 100 % 100 is >= 1 and <= 12 && number % 100 is >= 1 and <= 31);

    private static bool AreYearsAndQuarters(List<long> sorted) =>
        sorted[0] < 23_000 && sorted.TrueForAll(number => number % 10 is >= 1 and <= 4);

    private static bool AreDayCounts(List<long> sorted, string header)
    {
        var areInRange = sorted[0] is > 20_000 and < 80_000 && sorted[^1] < 2_000_000;
        var areMonthsApart = sorted.Zip(sorted.Skip(1)).All(pair => pair.Second - pair.First >= ShortestMonth);
        if (!areInRange || !areMonthsApart || (header != "date" && sorted.Count == 1))
            return false;
        return header is "date" or "month" || sorted.TrueForAll(IsAtTurnOfMonth);

        static bool IsAtTurnOfMonth(long count) =>
            DateTime.FromOADate(count).Day == 1 || DateTime.FromOADate(count + 1).Day == 1;
    }

    private static PeriodLabel FromDayCount(long count)
    {
        var date = DateTime.FromOADate(count);
        return new(LabelKind.Date, date.Year, date.Month, date.Day);
    }
}
