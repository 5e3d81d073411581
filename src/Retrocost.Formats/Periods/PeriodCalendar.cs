using Retrocost.Common;

namespace Retrocost.Formats.Periods;

/// <summary>Places the periods of all tables on one timeline.</summary>
internal sealed class PeriodCalendar
{
    // Above this, a whole number may be a date, as 202501 or a spreadsheet's count of days is.
    private const int LeastDateAsNumber = 18_000;

    private readonly PeriodColumn[] tables;
    private readonly Diagnostics diagnostics;
    private readonly PeriodLabel[][] labels;
    private readonly HashSet<PeriodColumn> banded = [];

    private PeriodCalendar(PeriodColumn[] tables, Diagnostics diagnostics)
    {
        this.tables = tables;
        this.diagnostics = diagnostics;
        labels = Array.ConvertAll(tables, Parse);
        diagnostics.ThrowIfAny();
    }

    public static Timeline Place(PeriodColumn?[] columns, int? repeat, Diagnostics diagnostics, string? header = null)
    {
        PeriodColumn[] tables = [.. columns.OfType<PeriodColumn>().Where(column => column.Exists)];
        header ??= tables.Select(table => table.Header).FirstOrDefault(word => word is not ("" or "period"), "period");
        if (tables.Length == 0)
            return new(0, 1, new PeriodLabels { Header = header });
        return new PeriodCalendar(tables, new Diagnostics(diagnostics)).Place(repeat, header);
    }

    public static void WarnUnlessRepeated(int perYear, int? repeat, Diagnostics diagnostics)
    {
        if (perYear <= 1 || repeat is not null)
            return;
        diagnostics.Warn(
            "repeat-not-set",
            $"The periods are {PeriodKinds.Noun(perYear)} but repeat is not set, so the last one alone goes on for "
                + "ever. "
                + $"Set repeat to {perYear} to repeat the last year."
        );
    }

    private static string NotAPeriod(string label) =>
        label.Length == 0
            ? "the period is empty. In a table with periods, every row needs one."
            : $"the period {Words.Quote(label)} is not a whole number, a month such as 2025-01, or a quarter such "
                + "as 2025-Q1.";

    private Timeline Place(int? statedRepeat, string header)
    {
        var kinds = new PeriodKinds(tables, labels);
        var perYear = kinds.PerYear();
        var unit = kinds.UnitOfNumbers();
        var repeat = statedRepeat ?? 1;
        var all = labels.SelectMany(table => table).ToList();
        var names = new PeriodLabels(all.Min(Ordinal), perYear, PeriodLabel.FormatOf(all, perYear)) { Header = header };
        foreach (var (table, own) in tables.Zip(labels))
        {
            var periods = Array.ConvertAll(own, label => Ordinal(label) - names.First);
            if (Array.FindIndex(periods, period => period >= SizeLimits.Periods) is >= 0 and var far)
                throw TooFar(table, far, names);
            table.Periods = Array.ConvertAll(periods, period => (int)period);
            table.Listed = [.. table.Periods.Distinct().Order()];
            Check(table, names, repeat);
        }
        diagnostics.ThrowIfAny();
        WarnUnlessRepeated(Math.Max(perYear, unit), statedRepeat, diagnostics);
        return new(tables.Max(table => table.Listed[^1]) + 1 - repeat, repeat, names);

        long Ordinal(PeriodLabel label) => perYear == 0 ? label.Year : label.Months / (12 / perYear);
    }

    private static InputException TooFar(PeriodColumn table, int label, PeriodLabels names) =>
        new(
            table.File,
            table.Lines[label],
            $"the period {Words.Quote(table.Labels[label])} lies more than the limit of "
                + $"{Words.Count(SizeLimits.Periods, "period")} after the first, {names[0]}."
        );

    private void Check(PeriodColumn table, PeriodLabels names, int repeat)
    {
        var listed = table.Listed;
        var gaps = Enumerable.Range(1, listed.Length - 1).Where(k => listed[k] > listed[k - 1] + 1).ToList();
        var listsCycle = listed.Length >= repeat && listed[^repeat] == listed[^1] - repeat + 1;
        if (listed[0] > 0)
            diagnostics.Error(table.File, LineOf(0), StartsLate());
        else if (!listsCycle)
            diagnostics.Error(table.File, LineOf(listed.Length - 1), LacksCycle());
        else if (gaps.Count > 0 && !banded.Contains(table))
            diagnostics.Warn("period-gaps", table.File, LineOf(gaps[0]), HasGaps());

        int LineOf(int place) => table.Lines[Array.IndexOf(table.Periods, listed[place])];

        string StartsLate() =>
            $"this table starts at {names[listed[0]]}, but the first period is {names[0]}. "
            + "Every table with periods must start there.";

        string LacksCycle() =>
            $"repeat is {repeat}, so the last {repeat} periods of this table, up to {names[listed[^1]]}, "
            + "must all be listed, and they are not. List them, or lower repeat.";

        string HasGaps() =>
            $"there is a gap in the periods: "
            + $"{Words.List(gaps.Select(k => Range(listed[k - 1] + 1, listed[k] - 1)), 3)} "
            + "not listed, so the period before holds there.";

        string Range(int first, int last) => first == last ? names[first] : $"{names[first]} to {names[last]}";
    }

    private PeriodLabel[] Parse(PeriodColumn table)
    {
        if (PeriodBands.Parse(table) is { } bands)
        {
            banded.Add(table);
            return bands;
        }

        var own = new PeriodLabel[table.Labels.Count];
        for (var k = 0; k < own.Length; k++)
        {
            var label = PeriodLabel.Parse(table.Labels[k]);
            if (label is null)
                diagnostics.Error(table.File, table.Lines[k], NotAPeriod(table.Labels[k]));
            own[k] = label ?? new(LabelKind.Whole, 0);
        }
        if (Array.Exists(own, label => label.Seasons > 0))
            return DateSpellings.OrderSeasons(own, table, diagnostics);
        if (Array.Exists(own, label => label.Kind != LabelKind.Whole))
            return DateSpellings.OrderDays(own, table);
        if (Array.TrueForAll(own, label => label.Year > LeastDateAsNumber))
            return DateSpellings.FromNumbers(own, table.Header);
        return DateSpellings.InOrderOfNumber(own, table, diagnostics);
    }
}

/// <summary>The setting until: the label of a process's last period.</summary>
internal static class LastPeriod
{
    /// <summary>How many periods there are up to and with this one, or null if it is not of their kind.</summary>
    public static long? Count(string until, PeriodLabels labels)
    {
        if (PeriodLabel.Parse(until) is not { } label)
            return null;

        long? ordinal = (label.Kind, labels.PerYear) switch
        {
            (LabelKind.Whole or LabelKind.Date, 0) => label.Year,
            (LabelKind.Month or LabelKind.Date, 12) => label.Months,
            (LabelKind.Quarter or LabelKind.Date, 4) => label.Months / 3,
            _ => null,
        };
        return ordinal - labels.First + 1;
    }

    /// <summary>Why a process cannot stop there, or null.</summary>
    public static string? Complaint(string until, PeriodLabels labels)
    {
        var setting = $"until is {Words.Quote(until)}";
        return Count(until, labels) switch
        {
            null => $"{setting}, but must be the label of a period, like the first: {labels[0]}.",
            < 1 => $"{setting}, which is before the first period, {labels[0]}. "
                + "It is the label of the last period, not a number of periods.",
            > SizeLimits.Periods => $"{setting}, which lies more than the limit of "
                + $"{Words.Count(SizeLimits.Periods, "period")} after the first, {labels[0]}.",
            _ => null,
        };
    }
}
