using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Processes;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Logs;

/// <summary>What a log is read for. A column that is not needed can raise no doubt.</summary>
/// <param name="Units">Whether it matters who decided.</param>
/// <param name="Periods">Whether it matters when.</param>
/// <param name="Moves">Whether the transitions are counted from it, so that it also gives the names.</param>
internal readonly record struct LogNeeds(bool Units, bool Periods, bool Moves);

/// <summary>
/// Gives a log's columns their roles: by plain headers, and then by loose ones or by contents. It says what it has
/// guessed, and what it leaves unread.
/// </summary>
internal sealed class LogColumns
{
    public static readonly Role Unit = new(
        "unit",
        "units id unitid bus busid patient patientid firm firmid individual person personid subject subjectid "
            + "customer customerid user userid household householdid agent vehicle vehicleid van machine machineid "
            + "asset plant respondent participant episode episodeid trajectory entity panelid pid"
    );

    public static readonly Role Count = new("count", "counts nobs occurrences anzahl fweight", isNumber: true);
    public static readonly Role Weight = new("pweight", "pweights samplingweight sampleweight", isNumber: true);
    public static readonly Role Chosen = new("chosen", "", isNumber: true);
    public static readonly Role Available = new("available", "", isNumber: true);

    private static readonly string[] LooseCounts = ["n", "freq", "frequency", "observations", "decisions", "times"];

    /// <summary>How pandas, Polars and SQL head the size of a group.</summary>
    private static readonly string[] GroupSizes = ["size", "0", "len", "cnt"];

    private static readonly string[] LooseChosen = ["ischosen", "selected", "isselected"];

    /// <summary>These are flags of the choice only if their contents say so too.</summary>
    private static readonly string[] LooserChosen = ["choice", "picked", "chose", "y"];

    private static readonly string[] LooseAvailable = ["avail", "av", "availability", "isavailable", "offered"];

    private static readonly string[] LooseTimes =
    [
        .. "timestamp datetime ts wave visit round trial tick seq sequence occasion task hour datum zeit".Split(' '),
    ];

    private readonly ReadContext context;
    private readonly bool countsMoves;
    private readonly Lazy<LogSurvey> survey;
    private readonly List<(Role Role, int Column)> guesses = [];

    /// <param name="source">The log.</param>
    /// <param name="needs">What it is read for.</param>
    /// <param name="isParameter">In a file that holds the features too: whether a header names a parameter.</param>
    /// <param name="context">Where errors and warnings go.</param>
    public LogColumns(TableSource source, LogNeeds needs, Func<string, bool>? isParameter, ReadContext context)
    {
        this.context = context;
        countsMoves = needs.Moves;
        var shape = ShapeFor(needs) with { IsWideColumn = isParameter };
        Table = new(source, shape, context);
        survey = new(() => new(source, shape, Header[Unit], context));
        if (Header.Find(Unit.Matches) is [var unit] && !Header.Has(Unit))
            Header.Give(Unit, unit);
        GuessChosenAndCount();
        ListsAlternatives = isParameter is not null || Header.Has(Chosen);
        if (ListsAlternatives)
            Guess(Available, Headed(LooseAvailable).Where(HoldsFlags));
        if (needs.Periods && !(needs.Moves && Header.Has(Role.Next)))
            Guess(Role.Period, PossibleTimes().Take(1));
    }

    /// <summary>The log, before its first row. The caller disposes of it.</summary>
    public Table Table { get; }

    public Header Header => Table.Header;

    public LogSurvey Survey => survey.Value;

    /// <summary>Whether the column of the choice holds the name of the chosen action, and no flag.</summary>
    public bool ChosenIsName => Header.Has(Chosen) && NamesChoice(Header[Chosen]);

    /// <summary>Only a log that lists actions which were not taken can mark some as not available.</summary>
    public int AvailableColumn => ListsAlternatives || Header.Has(Count) ? Header[Available] : -1;

    private bool ListsAlternatives { get; }

    public bool IsPeriodGuessed => guesses.Exists(guess => guess.Role == Role.Period);

    /// <summary>Whether a column has a role in logs, which this reading does not need.</summary>
    public bool IsUsual(int column) =>
        Array.Exists([Unit, Role.Period, Role.Next, DoneColumn.Role], role => role.Matches(Header.Bare[column]));

    /// <summary>Names the guesses, and the columns that are left over unless they are read as features.</summary>
    public void Explain(bool holdsFeatures)
    {
        foreach (var role in (Role[])[Role.State, Role.Action, Role.Period, Role.Next])
        {
            if (Header.Has(role) && role.LastResorts.Contains(Header.Bare[Header[role]]) && IsLeftToUs(role))
                guesses.Add((role, Header[role]));
        }

        foreach (var (role, column) in guesses)
            Warn("header-guessed", Guessed(role, Header.Cells[column]));

        var unread = Header.Unread.Where(column => !IsUsual(column)).ToList();
        if (Header[Available] != AvailableColumn)
            unread.Add(Header[Available]);
        if (unread.Count > 0 && !holdsFeatures)
            Warn("column-ignored", Ignored(unread));
    }

    private static TableShape ShapeFor(LogNeeds needs)
    {
        Role[] optional =
        [
            Sought(Unit, needs.Units),
            Sought(Role.Period, needs.Periods),
            Sought(Role.Next, needs.Moves),
            Sought(DoneColumn.Role, needs.Moves),
            Count,
            Weight,
            Chosen,
            Available,
        ];
        return new([Role.State, Role.Action], optional) { IgnoresOthers = true };

        static Role Sought(Role role, bool isNeeded) => isNeeded ? role : new(role.Name, "");
    }

    private static string Guessed(Role role, string name)
    {
        var meaning = role.Name switch
        {
            "count" => "how often each row happened",
            "chosen" => "the mark of the action that was chosen",
            "available" => "the flag of the actions that were available",
            _ => $"the {role.Name}",
        };
        return $"the column {Words.Quote(name)} is taken for {meaning}. "
            + $"If it is not, give --columns \"ignore={name}\".";
    }

    private string Ignored(List<int> columns)
    {
        var names = columns.ConvertAll(column => Header.Cells[column]);
        var what = names is [var only]
            ? $"the column {Words.Quote(only)} is ignored."
            : $"the columns {Words.List(names.Select(name => Words.Quote(name)), most: 12)} are ignored.";
        var weights = names.Find(name =>
            Role.Bare(name) is var word && (word.Contains("weight") || word is "w" or "wt")
        );
        if (weights is not null && !Header.Has(Weight))
            what += $" For sampling weights give --columns pweight={weights}, and for counts count={weights}.";
        if (countsMoves && !Header.Has(Role.Period) && !Header.Has(Role.Next))
            what += " Rows are taken to follow each other as listed; --columns period=HEADER names their time.";
        return what;
    }

    private bool IsLeftToUs(Role role) =>
        !context.Columns.For(role.Matches).Any()
        && (role == Role.Action || role == Role.Period || context.StateParts is not [_, ..]);

    private void Warn(string code, string message) => context.Diagnostics.Warn(code, Table.File, Header.Line, message);

    private List<int> Headed(string[] words) => Header.Find(words.Contains);

    private void Guess(Role role, IEnumerable<int> candidates)
    {
        if (Header.Has(role) || candidates.Distinct().ToList() is not [var column, ..] found)
            return;
        if (found.Count > 1)
        {
            throw Table.HeaderError(
                $"the columns {Words.List(found.Select(one => Words.Quote(Header.Cells[one])))} could each be the "
                    + $"log's '{role.Name}'. Pick one with --columns {role.Name}=HEADER, or leave them out with "
                    + "ignore=HEADER."
            );
        }

        Header.Give(role, column);
        guesses.Add((role, column));
    }

    /// <summary>
    /// Were its flag missed, a log that lists every alternative would count them all as chosen. But so does a table of
    /// counts list them all, and there a flag is something else.
    /// </summary>
    private void GuessChosenAndCount()
    {
        Guess(Chosen, Headed(LooseChosen).Where(column => AllCells(column, cell => LogSurvey.NumberIn(cell) >= 0)));
        Guess(Chosen, Headed(LooserChosen).Where(MarksChoice));
        var counts = Header.Has(Count) ? [Header[Count]] : Headed(LooseCounts);
        Guess(
            Chosen,
            Header.Unread.Where(column => MarksChoice(column) && counts.TrueForAll(Survey.IsSameInEachDecision))
        );
        Guess(Count, Headed(LooseCounts).Where(IsCount));
        Guess(Count, Headed(GroupSizes).Where(IsGroupSize));
    }

    private bool MarksChoice(int column) =>
        (HoldsFlags(column) && Survey.FlagsOneOfEachDecision(column)) || NamesChoice(column);

    private bool NamesChoice(int column) =>
        !IsUsual(column)
        && Cells(column).Intersect(Cells(Header[Role.Action])).Any()
        && Survey.NamesOneOfEachDecision(column);

    /// <summary>A model's own periods cannot be told by their contents, but the order of a unit's rows can.</summary>
    private IEnumerable<int> PossibleTimes()
    {
        var counters = Header.Unread.Where(column => countsMoves && HoldsPeriods(column) && Survey.CountsTime(column));
        return Headed(LooseTimes).Where(HoldsPeriods).Concat(Header.Unread.Where(HoldsDates)).Concat(counters);
    }

    /// <summary>In a long file, a frequency that differs between the alternatives is one of their attributes.</summary>
    private bool IsCount(int column) =>
        !Survey.NumbersRows(column) && (!Header.Has(Chosen) || Survey.IsSameInEachDecision(column));

    /// <summary>A size beside a unit and a period is that of the unit.</summary>
    private bool IsGroupSize(int column)
    {
        var hasPeriods = Header.Has(Role.Period) || Header.Find(Role.Period.Matches).Count > 0;
        return !Header.Has(Chosen) && !(Header.Has(Unit) && hasPeriods) && Survey.CouldBeSizesOfGroups(column);
    }

    private IEnumerable<string> Cells(int column) =>
        Table.Sample.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell.Length > 0);

    private bool AllCells(int column, Func<string, bool> test) => Cells(column).Any() && Cells(column).All(test);

    private bool HoldsFlags(int column) => AllCells(column, cell => Spellings.Truth(cell) is not null);

    private bool HoldsPeriods(int column) => AllCells(column, cell => PeriodLabel.Parse(cell) is not null);

    /// <summary>A date of birth or of purchase stays the same over a unit's rows.</summary>
    private bool HoldsDates(int column) =>
        AllCells(column, cell => PeriodLabel.Parse(cell) is { Kind: not LabelKind.Whole })
        && Survey.ChangesWithinUnits(column);
}
