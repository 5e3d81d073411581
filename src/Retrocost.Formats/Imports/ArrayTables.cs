using System.Globalization;
using Retrocost.Algebra;
using Retrocost.Formats.Tables;

namespace Retrocost.Formats.Imports;

/// <summary>
/// Shows the arrays of a decision process as its tables. States and actions count from 0, and periods from 1.
/// </summary>
/// <param name="moves">The probabilities, if the transitions are an array.</param>
/// <param name="ends">The states in which the process ends, whose rows are left out.</param>
internal sealed class ArrayTables(ArrayAxes? moves, IReadOnlySet<int> ends)
{
    private readonly List<string> names = [];

    /// <summary>For each choice, the next states that can follow it.</summary>
    private SparseColumns Outcomes =>
        field ??= SparseColumns.FromRows(
            (int)moves!.Choices,
            [.. moves.NonZeros().Select(cell => (moves.ChoiceOf(cell), cell.Next, moves[cell]))]
        );

    public TableSource Table(string key, ArrayAxes array)
    {
        var column = key switch
        {
            "costs" or "rewards" => key[..^1],
            "policy" when !array.Has(Axis.Action) => "action",
            "terminal" => "value",
            _ => "probability",
        };

        // Numbers by outcome are weighted by the probabilities of each period.
        var hasPeriods = array.Has(Axis.Period) || (array.Has(Axis.Next) && moves!.Has(Axis.Period));
        Axis[] axes = [.. Enum.GetValues<Axis>().Where(axis => axis == Axis.Period ? hasPeriods : array.Has(axis))];
        var cells = array.Has(Axis.Next) ? PossibleOutcomes(array) : array.Cells();
        if (key is not ("start" or "terminal"))
            cells = cells.Where(cell => !ends.Contains(cell.State));
        var rows = cells.Select(cell => Row(axes, cell, array.Numbers.Spell(array[cell])));
        return TableSource.InMemory(array.Numbers.Name, [.. axes.Select(ArrayAxes.Header), column], rows);
    }

    /// <summary>The terminal table that says of each end that it is worth nothing.</summary>
    public TableSource Ends(string name) =>
        TableSource.InMemory(name, ["state", "value"], ends.Order().Select(end => new MadeRow(0, Name(end), "0")));

    /// <summary>An action that has no outcome gets one row, so that it is still seen.</summary>
    private IEnumerable<Cell> PossibleOutcomes(ArrayAxes array)
    {
        var outcomes = Outcomes;
        foreach (var cell in (array.Has(Axis.Period) ? array : moves!).Cells())
        {
            var choice = moves!.ChoiceOf(moves.Has(Axis.Period) ? cell : cell with { Period = 0 });
            if (outcomes.Start[choice] == outcomes.Start[choice + 1])
                yield return cell with
                {
                    Next = cell.State,
                };
            for (var k = outcomes.Start[choice]; k < outcomes.Start[choice + 1]; k++)
                yield return cell with
                {
                    Next = outcomes.Row[k],
                };
        }
    }

    private MadeRow Row(Axis[] axes, Cell cell, string number)
    {
        ReadOnlySpan<int> labels = [cell.Period + 1, cell.State, cell.Action, cell.Next];
        var cells = new string[axes.Length + 1];
        for (var k = 0; k < axes.Length; k++)
            cells[k] = Name(labels[(int)axes[k]]);
        cells[^1] = number;
        return new(0, cells);
    }

    private string Name(int number)
    {
        while (names.Count <= number)
            names.Add(names.Count.ToString(CultureInfo.InvariantCulture));
        return names[number];
    }
}
