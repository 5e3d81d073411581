using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Highs;
using Retrocost.Models.Programs;

namespace Retrocost.Forward.Plans;

/// <summary>
/// Puts a rounded plan on the one exact point that it stands for. Limits that are each within the rounding of being
/// tight need not all be tight at once, so it finds a feasible point within the rounding at which as many as possible
/// are. Limits that are tight to the printed digits come first, and those that need a solver's tolerance after them, so
/// a plan that is a vertex to its digits is that vertex.
/// </summary>
internal sealed class TightPoint
{
    // Taking up a solver's residue in one limit moves the columns of many others, and by more.
    private const double Amplification = 100;

    // The columns that all the search's programs may have together. Each is about as hard as the model itself.
    private const int MostColumnsSolved = 40_000;

    // Two readings of the limits, and the nearest point.
    private const int UsualSolves = 3;
    private const int MostTriedAlone = 20;

    private readonly ListedProgram listed;
    private readonly PlanPeriod plan;
    private readonly CancellationToken cancellation;
    private readonly List<Limit> limits = [];
    private readonly List<Limit> inDoubt = [];

    // How far each column may move.
    private double[] radius;

    private TightPoint(ProgramModel model, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        listed = new(model);
        plan = listed.Plan;
        foreach (var (j, column) in listed.Flat.Columns.Index())
            AddLimits(column.Name, [(j, 1)], column.Lower, column.Upper);
        foreach (var row in listed.Flat.Rows)
            AddLimits(row.Name, row.Terms, row.Lower, row.Upper);
        radius = Radius(beyondRounding: 0);
    }

    /// <summary>
    /// The model with an exact plan, or as it is if its plan is exact enough or no such point is found.
    /// </summary>
    public static ProgramModel Apply(ProgramModel model, Diagnostics notes, CancellationToken cancellation)
    {
        var search = new TightPoint(model, cancellation);
        var near = search.limits.FindAll(limit => limit.Room <= limit.Tolerance + limit.Error);
        if (near.TrueForAll(limit => Math.Abs(limit.Room) <= limit.Tolerance))
            return model;

        // Without the search, limits count as tight one by one, and a solve warns where that changes the distance.
        if (search.SolvesAfforded < UsualSolves)
            return model with { ErrorsAreKnown = false };

        var exact = search.Find(near) is { } values ? search.listed.WithValues(values) : null;
        if (exact is null || PlanPattern.AllBreaches(exact).Count > 0)
        {
            notes.Warn("close-call", model.PlanFile, 0, NoPoint);
            return model;
        }

        if (search.inDoubt.Count > 0)
            notes.Warn("close-call", model.PlanFile, 0, TightOnlyApart(search.inDoubt));
        return exact with { AsPrinted = model };
    }

    private int SolvesAfforded => MostColumnsSolved / Math.Max(1, radius.Count(room => room > 0));

    private static string NoPoint =>
        "each limit holds to the plan's printed precision, but no one feasible point within that precision was found. "
        + "Limits count as tight one by one, so the distance may be too small. "
        + "A plan with more digits would settle it.";

    private static string TightOnlyApart(List<Limit> doubtful) =>
        "within its printed precision the plan could be tight on "
        + $"{Words.List(doubtful.Select(limit => Words.Quote(limit.Name)).Distinct(), 3)}, "
        + "but not at once with the limits that it is nearer to, so it is taken to have slack there. "
        + "A plan with more digits would settle it.";

    private void AddLimits(string name, List<(int Column, double Value)> terms, double lower, double upper)
    {
        Level level = default;
        double rounding = 0;
        foreach (var (j, coefficient) in terms)
        {
            var isWhole = listed.Flat.Columns[j].IsInteger;
            level = isWhole
                ? level.PlusWhole(coefficient, plan.Value[j])
                : level.Plus(coefficient, plan.Value[j], plan.Error![j]);
            rounding += isWhole ? 0 : Math.Abs(coefficient) * plan.Rounding![j];
        }

        if (double.IsFinite(lower))
            limits.Add(new(name, terms, Inward: 1, level.Value - lower, level.Tolerance, rounding, level.Error));
        if (double.IsFinite(upper))
            limits.Add(new(name, terms, Inward: -1, upper - level.Value, level.Tolerance, rounding, level.Error));
    }

    /// <summary>An integer column, and one that is exactly on a bound, stays.</summary>
    private double[] Radius(double beyondRounding) => Arrays.Of(plan.Value.Length, j =>
        {
            var column = listed.Flat.Columns[j];
            var stays = column.IsInteger || plan.Value[j] == column.Lower || plan.Value[j] == column.Upper;
            return stays ? 0 : plan.Rounding![j] + beyondRounding;
        });

    private double[]? Find(List<Limit> near)
    {
        var residue = plan.Error!.Zip(plan.Rounding!, (error, rounding) => error - rounding).Max();
        var asPrinted = near.FindAll(limit => limit.Room <= limit.Tolerance + limit.Rounding);
        var tight = Tighten([], asPrinted);
        var mayTightenMore = residue > 0 && near.Count > tight?.Count;

        // The coarsest rounding in the plan may hide a solver's residue, or show as a whole number in a table.
        if (tight is null || mayTightenMore)
            radius = Radius(Math.Max(Amplification * residue, plan.Rounding!.Max()));

        tight ??= Tighten([], asPrinted);
        if (tight is not null && residue > 0 && near.Count > tight.Count)
            tight = Tighten(tight, [.. near.Except(tight)]);
        if (tight is null)
            return null;

        inDoubt.RemoveAll(tight.Contains);
        return Solve(tight, wanted: []);
    }

    /// <summary>
    /// The held limits, and those of the wanted that can be tight with them. Null if no point is feasible.
    /// </summary>
    private HashSet<Limit>? Tighten(HashSet<Limit> held, List<Limit> wanted)
    {
        if (Solve(held, [.. wanted]) is not { } point)
            return null;

        // The least total slack may leave some that could be closed, so the nearest of those are tried one by one.
        HashSet<Limit> tight = [.. held, .. wanted.Where(limit => IsTight(limit, point))];
        var slack = wanted.Except(tight).OrderBy(limit => limit.Room / (limit.Tolerance + limit.Error)).ToList();
        var tried = Math.Min(SolvesAfforded / UsualSolves, MostTriedAlone);
        foreach (var limit in slack.Take(tried).Where(limit => CanBeTight(limit, held)))
        {
            if (CanBeTight(limit, tight))
                tight.Add(limit);
            else
                inDoubt.Add(limit);
        }

        inDoubt.AddRange(slack.Skip(tried));
        return tight;
    }

    private bool CanBeTight(Limit limit, HashSet<Limit> held) =>
        Solve(held, [limit]) is { } point && IsTight(limit, point);

    private bool IsTight(Limit limit, double[] point)
    {
        var moved = limit.Terms.Sum(term => term.Value * (point[term.Column] - plan.Value[term.Column]));
        return limit.Room + (limit.Inward * moved) <= limit.Tolerance;
    }

    /// <summary>
    /// The point within the radius that keeps the held limits tight and leaves least slack in the wanted ones or, with
    /// none wanted, moves least. Its unknowns are the moves up and down, as shares of the radius.
    /// </summary>
    private double[]? Solve(HashSet<Limit> held, HashSet<Limit> wanted)
    {
        var program = new FlatProgram();
        var moveCost = wanted.Count == 0 ? 1 : 0;
        for (var k = 0; k < 2 * radius.Length; k++)
            program.Columns.Add(new("") { Cost = moveCost, Upper = radius[k / 2] > 0 ? 1 : 0 });
        foreach (var limit in limits)
            AddRow(program, limit, held.Contains(limit), wanted.Contains(limit));

        var solution = HighsModels.Minimise(program, cancellation);
        if (solution.Status != HighsStatus.Optimal)
            return null;

        var moves = solution.Values!;
        return Arrays.Of(radius.Length, j =>
            OnBound(j, plan.Value[j] + (radius[j] * (moves[2 * j] - moves[(2 * j) + 1])))
        );
    }

    /// <summary>
    /// The limit's room after the moves is its slack, less a miss that is dear and within its tolerance.
    /// </summary>
    private void AddRow(FlatProgram program, Limit limit, bool isHeld, bool isWanted)
    {
        var reach = limit.Terms.Sum(term => Math.Abs(term.Value) * radius[term.Column]);
        var isOutOfReach = reach == 0 || limit.Room > reach + limit.Tolerance;
        if (isOutOfReach)
            return;

        var unit = reach + limit.Tolerance;
        var row = new FlatRow("") { Lower = -limit.Room / unit, Upper = -limit.Room / unit };
        foreach (var (j, coefficient) in limit.Terms.Where(term => radius[term.Column] > 0))
        {
            var entry = limit.Inward * coefficient * radius[j] / unit;
            row.Terms.AddRange([(2 * j, entry), ((2 * j) + 1, -entry)]);
        }

        var miss = 0.9 * limit.Tolerance / unit;
        Add(-1, cost: isWanted ? 1 : 0, isHeld ? 0 : double.PositiveInfinity);
        Add(miss, cost: 1, upper: 1);
        if (isHeld)
            Add(-miss, cost: 1, upper: 1);
        program.Rows.Add(row);

        void Add(double entry, double cost, double upper)
        {
            row.Terms.Add((program.Columns.Count, entry));
            program.Columns.Add(new("") { Cost = cost, Upper = upper });
        }
    }

    private double OnBound(int j, double value)
    {
        var column = listed.Flat.Columns[j];
        var tolerance = new Level(value, Math.Abs(value), 0).Tolerance;
        if (Math.Abs(value - column.Lower) <= Math.Min(tolerance, radius[j]))
            return column.Lower;
        return Math.Abs(column.Upper - value) <= Math.Min(tolerance, radius[j]) ? column.Upper : value;
    }

    /// <summary>One side of a row or of a column's bounds.</summary>
    /// <param name="Name">The row or column.</param>
    /// <param name="Terms">Its terms.</param>
    /// <param name="Inward">1 for a lower limit, and −1 for an upper one.</param>
    /// <param name="Room">The printed plan's slack, which is negative beyond the limit.</param>
    /// <param name="Tolerance">The slack that counts as none in an exact plan.</param>
    /// <param name="Rounding">How far printing may have moved the slack.</param>
    /// <param name="Error">The same with the solver's tolerances.</param>
    private sealed record Limit(
        string Name,
        List<(int Column, double Value)> Terms,
        int Inward,
        double Room,
        double Tolerance,
        double Rounding,
        double Error
    );
}
