using System.Runtime.InteropServices;
using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Logs;

/// <summary>
/// Looks through a whole log, to tell what a column holds where its header does not. In a long log, the n-th rows of
/// each action in one unit and state are the alternatives of one decision, however the rows are sorted.
/// </summary>
internal sealed class LogSurvey
{
    private readonly Func<Table> open;
    private readonly List<(int Unit, int Action, int Decision)> rows = [];
    private readonly Dictionary<int, List<double>> columns = [];
    private readonly int decisions;
    private readonly bool hasRepeats;

    public LogSurvey(TableSource source, TableShape shape, int unitColumn, ReadContext context)
    {
        open = () => new(source, shape, context);
        var units = new MergedNames(new(), isExact: false);
        var states = new Names();
        var actions = new Names();
        Dictionary<(int Unit, int State, int Action), int> times = [];
        Dictionary<(int Unit, int State, int Time), int> numbers = [];
        using var table = open();
        while (table.Next())
        {
            var unit = units.Add(table[unitColumn]);
            var state = states.Add(table[table.Header[Role.State]]);
            var action = actions.Add(table[table.Header[Role.Action]]);
            var time = CollectionsMarshal.GetValueRefOrAddDefault(times, (unit, state, action), out _)++;
            numbers.TryAdd((unit, state, time), numbers.Count);
            rows.Add((unit, action, numbers[(unit, state, time)]));
        }

        decisions = numbers.Count;
        hasRepeats = times.Count < rows.Count;
    }

    /// <summary>A flag is 1 or 0, an empty cell is 0, and any other text is NaN.</summary>
    public static double NumberIn(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
            return 0;
        if (PrintedNumber.TryParse(cell, out var number, out _))
            return number.Value;
        return Spellings.Truth(cell.ToString()) is { } flag ? (flag ? 1 : 0) : double.NaN;
    }

    /// <summary>Whether it counts up the rows, or each unit's, of a log in which decisions recur.</summary>
    public bool NumbersRows(int column)
    {
        var numbers = Numbers(column);
        var byUnit = numbers.Zip(rows).GroupBy(row => row.Second.Unit, row => row.First);
        return hasRepeats && (CountsUp(numbers) || byUnit.All(CountsUp));

        // The rows may have been sorted since they were numbered.
        static bool CountsUp(IEnumerable<double> numbers)
        {
            var sorted = numbers.Order().ToList();
            return sorted[0] is 0 or 1 && sorted.Index().All(number => number.Item == sorted[0] + number.Index);
        }
    }

    /// <summary>Whether it holds whole numbers, in a log no two of whose rows are otherwise alike.</summary>
    public bool CouldBeSizesOfGroups(int column)
    {
        if (!Numbers(column).TrueForAll(number => number >= 0 && double.IsInteger(number)))
            return false;

        using var table = open();
        var others = Enumerable
            .Range(0, table.Header.Cells.Length)
            .Where(other => other != column && !Bystanders.Includes(table.Header.Bare[other]))
            .ToList();
        var seen = new Names();
        while (table.Next())
        {
            if (!seen.TryAdd(string.Join('\0', others.Select(other => table[other].ToString()))))
                return false;
        }

        return true;
    }

    /// <summary>Whether each decision's alternatives agree in it, but for those that leave it empty or 0.</summary>
    public bool IsSameInEachDecision(int column)
    {
        var first = new double[decisions];
        foreach (var (number, row) in Numbers(column).Zip(rows).Where(cell => Math.Abs(cell.First) > 0))
        {
            if (first[row.Decision] != 0 && first[row.Decision] != number)
                return false;
            first[row.Decision] = number;
        }

        return true;
    }

    /// <summary>Whether it flags one of the several rows of each decision.</summary>
    public bool FlagsOneOfEachDecision(int column) =>
        Numbers(column).TrueForAll(number => number is 0 or 1)
        && MarksOneOfEachDecision(Numbers(column).ConvertAll(number => number == 1));

    /// <summary>Whether all rows of each decision hold in it the name of one of their actions.</summary>
    public bool NamesOneOfEachDecision(int column)
    {
        var named = new string?[decisions];
        List<bool> marks = [];
        using var table = open();
        while (table.Next())
        {
            var name = named[rows[marks.Count].Decision] ??= table[column].ToString();
            if (!table[column].SequenceEqual(name))
                return false;
            marks.Add(table[table.Header[Role.Action]].SequenceEqual(name));
        }

        return MarksOneOfEachDecision(marks);
    }

    /// <summary>
    /// Whether it mostly rises by 1 from one of a unit's rows to another, and never repeats. A number that only counts
    /// the rows as they are listed says nothing new.
    /// </summary>
    public bool CountsTime(int column)
    {
        var numbers = Numbers(column);
        var steps = numbers
            .Zip(rows)
            .GroupBy(row => row.Second.Unit, row => row.First)
            .SelectMany(unit => Steps([.. unit.Order()]))
            .ToList();
        var isAsListed = Steps(numbers).All(step => step > 0);
        return !isAsListed && !steps.Contains(0) && 2 * steps.Count(step => step == 1) > steps.Count;

        static IEnumerable<double> Steps(List<double> all) => all.Zip(all.Skip(1), (one, next) => next - one);
    }

    /// <summary>Whether most rows differ in it from their unit's others.</summary>
    public bool ChangesWithinUnits(int column)
    {
        var texts = new Names();
        HashSet<(int Unit, int Text)> seen = [];
        using var table = open();
        for (var row = 0; table.Next(); row++)
            seen.Add((rows[row].Unit, texts.Add(table[column])));
        return seen.Count > rows.DistinctBy(row => row.Unit).Count() && 2 * seen.Count > decisions;
    }

    /// <summary>A mark that always falls on the same actions is their dummy, and no choice.</summary>
    private bool MarksOneOfEachDecision(List<bool> marks)
    {
        var marked = rows.Where((_, row) => marks[row]).ToList();
        var unmarked = rows.Where((_, row) => !marks[row]).ToList();
        var marksEachOnce = marked.Count == decisions && marked.DistinctBy(row => row.Decision).Count() == decisions;
        var mostHaveOthers = 2 * unmarked.DistinctBy(row => row.Decision).Count() > decisions;
        var isDummy = !marked.Select(row => row.Action).Intersect(unmarked.Select(row => row.Action)).Any();
        return marksEachOnce && mostHaveOthers && !isDummy;
    }

    private List<double> Numbers(int column)
    {
        if (columns.TryGetValue(column, out var numbers))
            return numbers;

        columns[column] = numbers = [];
        using var table = open();
        while (table.Next())
            numbers.Add(NumberIn(table[column]));
        return numbers;
    }
}
