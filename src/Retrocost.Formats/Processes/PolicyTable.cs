using Retrocost.Common;
using Retrocost.Formats.Periods;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Processes;

/// <summary>
/// The policy. Several actions in one state are drawn by lot, equally unless the table gives probabilities.
/// </summary>
internal sealed class PolicyTable
{
    private const string DrawnEqually =
        "some states have several actions and no probabilities, so they are drawn equally and each must be optimal.";

    private static readonly TableShape Shape = new([Role.State, Role.Action], [Role.Period, Role.Probability])
    {
        MatrixRequired = [Role.State],
        Series = Role.Action,
    };

    private static readonly PrintedNumber NoProbability = new(double.NaN, 0, 0, '\0', false);

    private readonly ProcessNames names;
    private readonly Diagnostics diagnostics;
    private readonly ProbabilitySums sums;
    private readonly ChoiceTable<PrintedNumber> rows;

    public PolicyTable(TableSource source, ProcessNames names, HeldComplaints? held, ReadContext context)
    {
        this.names = names;
        diagnostics = context.Diagnostics;
        sums = new ProbabilitySums(source.Name, diagnostics);
        using var table = ChoiceColumns.Open(source, Shape, names, context);

        // Without probabilities, all the rows of a state are merged into one draw.
        Role[] key = table.Header.Has(Role.Probability)
            ? [Role.Period, Role.State, Role.Action]
            : [Role.Period, Role.State];
        table.RequireNothingElseTellsApart(key);
        rows = new(table, names with { Unlogged = null }, diagnostics, ReadProbability, held);
    }

    public string File => rows.File;

    public PeriodColumn Periods => rows.Periods;

    /// <summary>The probability of each choice.</summary>
    public double[] Probabilities(Meeting meeting)
    {
        var moves = meeting.Moves;
        var policy = new double[moves.Count];
        var tallies = new Tally[moves.States.Length];
        foreach (var (choice, row) in rows.In(meeting))
        {
            var stateRow = moves.RowOf(row.State);
            if (choice < 0 && stateRow >= 0)
            {
                rows.Complain(row.State, row.Line, NotListed(row, meeting));
            }
            else if (choice >= 0 && !double.IsNaN(policy[choice]))
            {
                tallies[stateRow].Add(row);
                policy[choice] += row.Data.Value;
            }
        }

        for (var stateRow = 0; stateRow < tallies.Length; stateRow++)
        {
            var choices = policy.AsSpan(moves.FirstChoice[stateRow]..moves.FirstChoice[stateRow + 1]);
            Rescale(choices, tallies[stateRow], moves.States[stateRow], meeting.When);
        }

        return policy;
    }

    public void WarnOfRounding() => sums.Finish();

    /// <summary>Null for an action that is not taken.</summary>
    private static PrintedNumber? ReadProbability(Table table, int matrixColumn)
    {
        if (matrixColumn < 0 && table[table.Header[Role.Action]].IsEmpty)
        {
            return null;
        }

        var column = matrixColumn >= 0 ? matrixColumn : table.Header[Role.Probability];
        if (table[column].IsEmpty)
        {
            return NoProbability;
        }

        return table.TryProbability(column, out var probability) && probability.Value > 0 ? probability : null;
    }

    /// <summary>Makes one state's probabilities add up to exactly 1.</summary>
    private void Rescale(Span<double> choices, Tally tally, int state, string when)
    {
        var divisor = Divisor(tally);
        if (divisor is null)
        {
            var someEmpty = tally.Unweighted > 0 ? ", of which some are empty," : "";
            var whose = $"the policy in {Words.Quote(names.States.Names[state])}{when}{someEmpty}";
            sums.Reject(tally.Line, whose, tally.Sum);
        }

        foreach (ref var probability in choices)
        {
            probability = double.IsNaN(probability) ? 1.0 / tally.Unweighted : probability / (divisor ?? 1);
        }

        if (tally.Unweighted > 1)
        {
            diagnostics.Warn("value-filled-in", File, 0, DrawnEqually);
        }
    }

    private double? Divisor(Tally tally)
    {
        if (tally.Sum == 0)
        {
            return 1;
        }

        return tally.Unweighted > 0 ? null : sums.Divisor(tally.Sum, tally.Rounding, tally.Line);
    }

    private string NotListed(ChoiceRow<PrintedNumber> row, Meeting meeting)
    {
        var moves = meeting.Moves;
        var known = moves
            .ChoicesOf(moves.RowOf(row.State))
            .Select(choice => Words.Quote(names.Actions.Names[moves.Action[choice]]));
        return $"the policy takes {rows.Describe(row)}, "
            + $"where the transitions list only {Words.List(known)}{meeting.When}.";
    }

    /// <summary>What the rows of one state add up to.</summary>
    private struct Tally
    {
        public int Line;
        public double Sum;
        public double Rounding;

        /// <summary>The actions that are listed with no probability.</summary>
        public int Unweighted;

        public void Add(ChoiceRow<PrintedNumber> row)
        {
            Line = row.Line;
            if (double.IsNaN(row.Data.Value))
            {
                Unweighted++;
                return;
            }

            Sum += row.Data.Value;
            Rounding += row.Data.Rounding;
        }
    }
}
