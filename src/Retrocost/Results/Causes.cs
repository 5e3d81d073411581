using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Results;

/// <summary>A rival column or a tight row.</summary>
/// <param name="Period">The group of the column, or the period of the row.</param>
/// <param name="Index">Its place there.</param>
/// <param name="IsRow">Whether it is a row.</param>
/// <param name="Steps">How many columns away it is, or 0 for no cause at all.</param>
/// <param name="Strength">How hard it pushes.</param>
internal readonly record struct Cause(int Period, int Index, bool IsRow, int Steps, double Strength = 0);

/// <summary>
/// Finds what forces a change. The multipliers are a way of leaving the plan that balances every row: rival columns
/// start it, and the plan's own columns make up for them. A change to an own column is traced, row by row, to the
/// rival that pushes hardest from the other side.
/// </summary>
internal sealed class Causes
{
    private const int MostSweeps = 6;

    // A multiplier, or a row's total, below these shares of its period's weight is rounding.
    private const double LeastMultiplier = 1e-6;
    private const double LeastTotal = 1e-5;

    // A cause that pushes with less than this share of the first explains too little to be named.
    private const double LeastShare = 0.25;

    private readonly FiniteProgram program;
    private readonly double[] multipliers;

    // For each row, the strongest cause that pushes its total up, and the one that pushes it down.
    private readonly Cause[] up;
    private readonly Cause[] down;

    private readonly List<(int Row, double Push)> entries = [];
    private readonly List<Cause> opposing = [];

    /// <param name="program">The program.</param>
    /// <param name="multipliers">The multipliers of its solution.</param>
    /// <param name="rowsCanBeCauses">
    /// Whether a tight row's wish for slack counts, as it does in a linear program.
    /// </param>
    public Causes(FiniteProgram program, double[] multipliers, bool rowsCanBeCauses)
    {
        this.program = program;
        this.multipliers = [.. multipliers];
        up = new Cause[program.Rows];
        down = new Cause[program.Rows];
        var scale = new ProgramScale(program);
        var waiting = PushFromRivals(scale);
        if (rowsCanBeCauses)
        {
            PushFromTightRows(scale);
        }

        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            waiting = PassOn(waiting);
            waiting.Reverse();
        }

        // What no rival explains is a conflict among the plan's own columns.
        foreach (var (group, column) in waiting)
        {
            Push(group, column, new(group, column, IsRow: false, Steps: int.MaxValue));
        }
    }

    /// <summary>
    /// The causes that push against a column, those that explain most first. Valid until the next call.
    /// </summary>
    public IReadOnlyList<Cause> Opposing(int group, int column)
    {
        opposing.Clear();
        foreach (var (row, push) in Entries(group, column))
        {
            // A free change has no multiplier, so either side may be what holds it.
            var isHeldDown = push > 0 || (push == 0 && up[row].Steps == 0);
            var cause = isHeldDown ? down[row] : up[row];
            if (cause.Steps > 0)
            {
                opposing.Add(push == 0 ? cause : cause with { Strength = Math.Min(cause.Strength, Math.Abs(push)) });
            }
        }

        opposing.Sort((a, b) => a.Steps != b.Steps ? a.Steps.CompareTo(b.Steps) : b.Strength.CompareTo(a.Strength));
        for (var k = opposing.Count - 1; k > 0; k--)
        {
            if (opposing[k].Strength < LeastShare * opposing[0].Strength)
            {
                opposing.RemoveAt(k);
            }
        }

        return opposing;
    }

    /// <summary>Returns the plan's own columns that push too, and whose causes are still to be found.</summary>
    private List<Place> PushFromRivals(ProgramScale scale)
    {
        List<Place> waiting = [];
        foreach (var (g, group) in program.Groups.Index())
        {
            var least = LeastMultiplier * scale.Weight * scale.GroupWeight[g];
            for (var column = 0; column < group.Stage.Count; column++)
            {
                if (Math.Abs(multipliers[group.Offset + column]) < least)
                {
                    multipliers[group.Offset + column] = 0;
                }
                else if (group.Stage.Position[column] != Position.Own)
                {
                    Push(g, column, new(g, column, IsRow: false, Steps: 1));
                }
                else if (group.Period != FiniteProgram.SharedPeriod)
                {
                    waiting.Add(new(g, column));
                }
            }
        }

        return waiting;
    }

    private void PushFromTightRows(ProgramScale scale)
    {
        var totals = program.Totals(multipliers);
        foreach (var (period, offset, box) in program.Blocks.Where(block => block.Period != FiniteProgram.SharedPeriod))
        {
            var least = LeastTotal * scale.Weight * scale.GroupWeight[Math.Min(period, program.Periods - 1)];
            for (var row = 0; row < box.Count; row++)
            {
                var total = totals[offset + row];
                var isSlackened = total > 0 ? box.Lower[row] >= 0 : box.Upper[row] <= 0;
                if (isSlackened && Math.Abs(total) > least)
                {
                    Offer(offset + row, -total, new(period, row, IsRow: true, Steps: 1));
                }
            }
        }
    }

    /// <summary>
    /// Lets each column that has a cause pass it on to its other rows, and returns those that have none.
    /// </summary>
    private List<Place> PassOn(List<Place> waiting)
    {
        List<Place> unexplained = [];
        foreach (var place in waiting)
        {
            if (Opposing(place.Group, place.Column) is [var cause, ..])
            {
                Push(place.Group, place.Column, cause with { Steps = cause.Steps + 1 });
            }
            else
            {
                unexplained.Add(place);
            }
        }

        return unexplained;
    }

    /// <summary>What a column adds to each of its rows. Valid until the next call.</summary>
    private List<(int Row, double Push)> Entries(int group, int column)
    {
        entries.Clear();
        var multiplier = multipliers[program.Groups[group].Offset + column];
        foreach (var (block, matrix, factor) in program.Groups[group].Terms)
        {
            for (var k = matrix.Start[column]; k < matrix.Start[column + 1]; k++)
            {
                entries.Add((program.Blocks[block].Offset + matrix.Row[k], factor * matrix.Value[k] * multiplier));
            }
        }

        return entries;
    }

    private void Push(int group, int column, Cause cause)
    {
        foreach (var (row, push) in Entries(group, column))
        {
            Offer(row, push, cause);
        }
    }

    private void Offer(int row, double push, Cause cause)
    {
        var side = push > 0 ? up : down;
        var held = side[row];
        var isNearer = held.Steps == 0 || cause.Steps < held.Steps;
        if (isNearer || (cause.Steps == held.Steps && Math.Abs(push) > held.Strength))
        {
            side[row] = cause with { Strength = Math.Abs(push) };
        }
    }

    private readonly record struct Place(int Group, int Column);
}
