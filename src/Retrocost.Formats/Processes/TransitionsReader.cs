using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Processes;

/// <summary>Reads a transitions table, with a row for each outcome or as a matrix, and keeps its spellings.</summary>
internal sealed class TransitionsReader
{
    private static readonly TableShape Shape = new(
        [Role.State, Role.Action, Role.Next, Role.Probability],
        [Role.Period, Role.Cost, Role.Reward, Role.Count, Role.Outcome, DoneColumn.Role]
    )
    {
        MatrixRequired = [Role.State, Role.Action],
        ShortForms =
        [
            [Role.State, Role.Action, Role.Next],
        ],
    };

    private static readonly PrintedNumber Certain = new(1, 0, 0, '\0', false);

    private readonly Table table;
    private readonly OutcomeFilter filter;
    private readonly DoneColumn done;
    private readonly TransitionRows rows;
    private readonly int stateColumn;
    private readonly int actionColumn;
    private readonly int costColumn;
    private Run open = new(-1, -1, -1, 0, 0, 0, 0);
    private WeightedMean openCost;

    private TransitionsReader(Table table, string? outcome, bool wantsAll)
    {
        this.table = table;
        var header = table.Header;
        stateColumn = header[Role.State];
        actionColumn = header[Role.Action];
        costColumn = Math.Max(header[Role.Cost], header[Role.Reward]);
        if (header[Role.Cost] >= 0 && header[Role.Reward] >= 0)
        {
            throw HeaderError(
                "the table has both a cost and a reward column. Keep one: a reward is a cost with the other sign."
            );
        }

        table.WarnIfSuperseded(Role.Count, by: Role.Probability);
        filter = new(table, outcome, wantsAll);
        done = new(table);
        rows = new()
        {
            File = table.File,
            IsMatrix = header.Keys is not null,
            Rewards = costColumn < 0 ? null : header[Role.Reward] >= 0,
            Periods = new PeriodColumn(table),
            Chances = ChancesIn(header),
        };
    }

    public static TransitionRows Read(TableSource source, string? outcome, ReadContext context)
    {
        var rows = Read(source, outcome, OutcomeFilter.MeansAll(outcome), context);
        return rows.Models.Any(OutcomeFilter.MeansAll) ? Read(source, outcome, wantsAll: false, context) : rows;
    }

    private static TransitionRows Read(TableSource source, string? outcome, bool wantsAll, ReadContext context)
    {
        using var table = new Table(source, Shape, context);
        var reader = new TransitionsReader(table, outcome, wantsAll);
        table.RequireNothingElseTellsApart(
            Role.Period,
            Role.State,
            Role.Action,
            Role.Next,
            Role.Outcome,
            DoneColumn.Role
        );
        if (table.Header.Keys is { } keys)
        {
            reader.ReadMatrix(keys);
        }
        else
        {
            reader.ReadRows();
        }

        reader.CloseRun();
        table.RequireRows();
        reader.filter.RequireFound();
        if (reader.rows.Runs.Count == 0 && context.Diagnostics.ErrorCount == 0)
        {
            throw reader.HeaderError("the table has no probabilities.");
        }

        reader.rows.Models = reader.filter.Models;
        return reader.rows;
    }

    private static Chances ChancesIn(Header header)
    {
        if (header.Keys is not null || header.Has(Role.Probability))
            return Chances.Probabilities;
        return header.Has(Role.Count) ? Chances.Counts : Chances.Certain;
    }

    private void ReadRows()
    {
        var nextColumn = table.Header[Role.Next];
        var column = table.Header[rows.Chances == Chances.Counts ? Role.Count : Role.Probability];
        while (NextWantedRow())
        {
            var cost = ReadCost();
            ReadOutcome(column, NextState(table[nextColumn], table.Line), cost);
        }
    }

    private void ReadOutcome(int column, int next, double cost)
    {
        if (rows.Chances == Chances.Certain)
            AddOutcome(next, Certain, cost);
        else if (rows.Chances == Chances.Counts)
            ReadCount(column, next, cost);
        else if (table[column] is "C" or "c" or "#") // As heemod and TreeAge write the rest of a row.
            AddOutcome(next, default, cost, isRest: true);
        else if (table.TryProbability(column, out var probability))
            AddOutcome(next, probability, cost);
    }

    private void ReadCount(int column, int next, double cost)
    {
        if (!table.TryNumber(column, "count", out var count))
            return;
        if (SettingRules.NotNegative("the count", count.Value) is { } complaint)
            table.Error(complaint);
        else
            AddOutcome(next, count, cost);
    }

    private void ReadMatrix(int[] keys)
    {
        var nextStates = Array.ConvertAll(keys, column => NextState(table.Header.Cells[column], table.Header.Line));
        if (nextStates.Length > rows.NextStates.Count)
        {
            throw HeaderError("two columns of the matrix have the same next state. Rename or remove one.");
        }

        while (NextWantedRow())
        {
            var cost = ReadCost();
            for (var k = 0; k < keys.Length; k++)
            {
                if (!table[keys[k]].IsEmpty)
                    ReadOutcome(keys[k], nextStates[k], cost);
            }
        }
    }

    private bool NextWantedRow()
    {
        while (table.Next())
        {
            if (filter.WantsRow())
            {
                return true;
            }
        }

        return false;
    }

    private double ReadCost() =>
        table[costColumn].IsEmpty ? double.NaN : table.Number(costColumn, rows.Rewards == true ? "reward" : "cost");

    private void AddOutcome(int next, PrintedNumber probability, double cost, bool isRest = false)
    {
        var period = rows.Periods.Read();
        var state = SameOrSpelt(rows.States, open.State, table[stateColumn], "state");
        var action = SameOrSpelt(rows.Actions, open.Action, table[actionColumn], "action");
        var isDone = done.Read();
        var isSameChoice = period == open.Period && state == open.State && action == open.Action;
        var isLikeAbove = isSameChoice && filter.Model == open.Model && isDone == open.IsDone;

        // Counts can be drawn again, so each of their outcomes keeps its own cost.
        var needsOwnCost = rows.Chances == Chances.Counts && !cost.Equals(openCost.Value);
        if (!isLikeAbove || needsOwnCost || isRest || open.IsRest)
        {
            CloseRun();
            open = new(period, state, action, rows.Next.Count, table.Line, 0, double.NaN)
            {
                Model = filter.Model,
                IsDone = isDone,
                IsRest = isRest,
            };
            rows.HasRest |= isRest;
            openCost = default;
        }

        // The margin makes up for the precision that a float lacks.
        open.Rounding += (float)(probability.Rounding * (1 + 1e-6));
        openCost.Add(cost, probability.Value);
        if (probability.Value > 0 || isRest)
        {
            rows.Next.Add(next);
            rows.Probability.Add(probability.Value);
        }
    }

    private void CloseRun()
    {
        if (open.State >= 0)
        {
            rows.Runs.Add(open with { Cost = openCost.Value });
        }
    }

    private int NextState(ReadOnlySpan<char> name, int line)
    {
        var number = Spelt(rows.NextStates, name, "next state");
        if (number == rows.NextLines.Count)
        {
            rows.NextLines.Add(line);
        }

        return number;
    }

    /// <summary>Most rows repeat the name above them, which is quicker to compare than to look up.</summary>
    private int SameOrSpelt(Names names, int above, ReadOnlySpan<char> name, string noun) =>
        above >= 0 && name.SequenceEqual(names[above]) ? above : Spelt(names, name, noun);

    private int Spelt(Names names, ReadOnlySpan<char> name, string noun)
    {
        if (name.IsEmpty)
        {
            table.Error($"the {noun} is empty. Every row needs one, also where it is the same as in the row above.");
        }

        var number = names.Add(name);
        return number < SizeLimits.States ? number : throw TooMany(noun);
    }

    private InputException TooMany(string noun) =>
        new(table.File, table.Line, $"the table has more than the limit of {Words.Count(SizeLimits.States, noun)}.");

    private InputException HeaderError(string message) => new(table.File, table.Header.Line, message);
}
