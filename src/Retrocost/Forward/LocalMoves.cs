using Retrocost.Form;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>An integer column moved up or down by one.</summary>
internal readonly record struct Move(int Column, int Step);

/// <summary>Finds better whole-number plans a move or two away from a given one, with no integer search.</summary>
internal sealed class LocalMoves
{
    private readonly FlatProgram flat;
    private readonly IntegerSolver solver;
    private readonly int[] integers;

    // For each column, its entries in the rows that have integer columns alone. Those can be checked with no solve.
    private readonly List<(int Row, double Value)>[] entries;
    private readonly double[] activity;

    public LocalMoves(FlatProgram flat, int[] integers, IntegerSolver solver)
    {
        this.flat = flat;
        this.integers = integers;
        this.solver = solver;
        var isWhole = flat.Rows.ConvertAll(row => row.Terms.TrueForAll(term => flat.Columns[term.Column].IsInteger));
        entries = flat.ByColumn();
        Array.ForEach(entries, column => column.RemoveAll(entry => !isWhole[entry.Row]));
        activity = new double[flat.Rows.Count];
    }

    /// <summary>Whether all columns are integers, so that a move takes no solve.</summary>
    public bool IsPure => integers.Length == flat.Columns.Count;

    /// <summary>
    /// The plans one move away or, in a pure integer program, two where the first alone breaks a row.
    /// </summary>
    /// <param name="start">A plan.</param>
    /// <param name="objective">The costs to minimise.</param>
    /// <param name="cancellation">Ends the list early.</param>
    public List<double[]> BetterThan(double[] start, double[] objective, CancellationToken cancellation)
    {
        double[] values = [.. start];
        Array.Clear(activity);
        foreach (var j in integers)
            AddToRows(j, values[j]);

        List<double[]> better = [];
        var value = solver.ValueOf(start);
        foreach (
            var move in integers
                .SelectMany(j => MovesOf(j, start))
                .TakeWhile(_ => !cancellation.IsCancellationRequested)
        )
        {
            Make(move, values);
            if (After(move, values, objective) is { } plan && solver.ValueOf(plan) < value - IntegerSolver.Noise)
                better.Add(plan);
            Make(move with { Step = -move.Step }, values);
        }

        return better;
    }

    private IEnumerable<Move> MovesOf(int column, double[] values)
    {
        if (values[column] - 1 >= flat.Columns[column].Lower)
            yield return new(column, -1);
        if (values[column] + 1 <= flat.Columns[column].Upper)
            yield return new(column, 1);
    }

    /// <summary>The best plan that this move leads to, if it may be a better one.</summary>
    private double[]? After(Move move, double[] values, double[] objective)
    {
        var broken = BrokenRow(move.Column);
        if (!IsPure)
            return broken is null ? solver.BestLike(values) : null;

        var change = objective[move.Column] * move.Step;
        if (broken is not { } row)
            return change < 0 ? [.. values] : null;

        var repairs = flat.Rows[row]
            .Terms.Where(term => term.Column != move.Column)
            .SelectMany(term => MovesOf(term.Column, values))
            .Where(repair => change + (objective[repair.Column] * repair.Step) < 0)
            .OrderBy(repair => objective[repair.Column] * repair.Step);
        foreach (var repair in repairs)
        {
            Make(repair, values);
            double[]? plan = (BrokenRow(move.Column) ?? BrokenRow(repair.Column)) is null ? [.. values] : null;
            Make(repair with { Step = -repair.Step }, values);
            if (plan is not null)
                return plan;
        }

        return null;
    }

    private int? BrokenRow(int column)
    {
        foreach (var (i, _) in entries[column])
        {
            var tolerance = Tolerances.Drop * (1 + Math.Abs(activity[i]));
            if (activity[i] < flat.Rows[i].Lower - tolerance || activity[i] > flat.Rows[i].Upper + tolerance)
                return i;
        }

        return null;
    }

    private void Make(Move move, double[] values)
    {
        values[move.Column] += move.Step;
        AddToRows(move.Column, move.Step);
    }

    private void AddToRows(int column, double amount)
    {
        foreach (var (row, coefficient) in entries[column])
            activity[row] += coefficient * amount;
    }
}
