using System.Runtime.InteropServices;
using Retrocost.Algebra;
using Retrocost.Highs;

namespace Retrocost.Forward.Conditions;

/// <summary>Which conditions may be missed, at a price of 1 for each unit of money.</summary>
internal enum Elastic
{
    Nothing,

    /// <summary>Each unknown's own limits, and all the other limits by one common amount.</summary>
    Limits,

    /// <summary>All choices by one common amount. There are then no limits at all.</summary>
    Choices,
}

/// <summary>What to minimise over the unknowns.</summary>
/// <param name="Up">The price of each unit by which an unknown is above 0.</param>
/// <param name="Down">The same for below 0.</param>
internal sealed record Objective(double[] Up, double[] Down)
{
    public Elastic Elastic { get; init; }

    /// <summary>Whether to look instead at the directions in which the unknowns can go on without end.</summary>
    public bool IsDirection { get; init; }

    /// <summary>Weights under which the unknowns must stay within a distance.</summary>
    public (double[] Weights, double Distance)? Budget { get; init; }
}

/// <summary>
/// The linear program in K unknowns, solved by row generation: it holds few of the conditions, and takes in those that
/// its solution breaks until there are none. The conditions stay for the next objective.
/// </summary>
internal sealed class ConditionProgram
{
    // HiGHS's tolerances are absolute, so the usual cost is scaled to this.
    private const double UsualSize = 128;
    private const double FeasibilityTolerance = 1e-9;

    private readonly PolicyConditions conditions;
    private readonly CancellationToken cancellation;
    private readonly List<Condition> held;
    private readonly int count;
    private readonly double unit;

    public ConditionProgram(PolicyConditions conditions, CancellationToken cancellation)
    {
        this.conditions = conditions;
        this.cancellation = cancellation;
        count = conditions.Unknowns;
        unit = conditions.Program.Sizes.Usual / UsualSize;
        held = [.. Enumerable.Range(0, count).SelectMany(conditions.LimitsOf)];
    }

    /// <summary>How the last solve ended.</summary>
    public HighsStatus Status { get; private set; }

    /// <summary>The size of the largest unknown in a direction that is of any use.</summary>
    public double DirectionSize => UsualSize * unit;

    /// <summary>The optimal vertex, or null if there is none or HiGHS fails.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Vertex? Minimise(Objective objective)
    {
        var priceUnit = objective.Elastic == Elastic.Nothing ? HighsModels.Unit(objective.Up) : 1;
        while (true)
        {
            var rows = held.FindAll(condition => Counts(condition, objective));
            var solution = Solve(Model(rows, objective, priceUnit));
            if (Status != HighsStatus.Optimal)
                return null;

            var unknowns = Arrays.Of(count, k => unit * (solution.Values[2 * k] - solution.Values[(2 * k) + 1]));
            var slacks = solution.Values[(2 * count)..].Times(unit);
            var broken = Deepest(new(unknowns, objective.IsDirection), slacks, objective);
            held.AddRange(broken);
            if (broken.Count > 0)
                continue;

            var multipliers = rows.Select((row, i) => (row, priceUnit * solution.RowDuals[i] / SizeOf(row)));
            return new(unknowns, [.. multipliers.Where(pair => pair.Item2 > 0)]);
        }
    }

    private static bool Counts(Condition condition, Objective objective) =>
        !condition.IsLimit || objective.Elastic != Elastic.Choices;

    /// <summary>The place of the slack by which a condition may be missed, or null.</summary>
    private int? SlackOf(Condition condition, Objective objective) =>
        objective.Elastic switch
        {
            Elastic.Limits when condition.IsLimit => Math.Min(condition.Column, count),
            Elastic.Choices => count,
            _ => null,
        };

    /// <summary>What a condition is divided by as a row.</summary>
    private double SizeOf(Condition condition)
    {
        var size = Math.Max(Vectors.Largest(condition.Rates), Math.Abs(condition.Constant) / DirectionSize);
        return size > 0 ? size : 1;
    }

    /// <summary>
    /// Of the conditions that push each unknown most, up or down, the one that is broken most. The worst few of all
    /// would be neighbours that say the same.
    /// </summary>
    private List<Condition> Deepest(Probe probe, double[] slacks, Objective objective)
    {
        var broken = conditions.BrokenChoices(probe, objective.Elastic == Elastic.Choices ? slacks[count] : 0);
        if (objective.Elastic != Elastic.Choices)
            broken = broken.Concat(conditions.BrokenLimits(probe));

        Dictionary<int, (Condition Condition, double Depth)> deepest = [];
        foreach (var condition in broken)
        {
            var slack = SlackOf(condition, objective) is { } place ? slacks[place] : 0;
            var miss = -(condition.At(probe) + slack);
            var size = SizeOf(condition);
            if (miss <= 10 * FeasibilityTolerance * unit * size)
                continue;

            var depth = objective.Elastic == Elastic.Choices ? miss : miss / size;
            var push = MainPush(condition);
            if (depth > deepest.GetValueOrDefault(push).Depth)
                deepest[push] = (condition, depth);
        }

        // HiGHS may leave a row of its own broken by more than it should. To add it again would not help.
        return [.. deepest.Values.Select(pair => pair.Condition).Where(condition => !IsHeld(condition))];
    }

    private bool IsHeld(Condition condition) =>
        held.Exists(other =>
            (other.Period, other.Column, other.Constant) == (condition.Period, condition.Column, condition.Constant)
            && other.Rates.AsSpan().SequenceEqual(condition.Rates)
        );

    /// <summary>A number for the unknown that a condition depends on most, and for which way.</summary>
    private static int MainPush(Condition condition)
    {
        var main = 0;
        for (var k = 1; k < condition.Rates.Length; k++)
        {
            if (Math.Abs(condition.Rates[k]) > Math.Abs(condition.Rates[main]))
                main = k;
        }

        return Math.Sign(condition.Rates[main]) * (main + 1);
    }

    /// <summary>The columns are each unknown's part above 0 and its part below, and then K + 1 slacks.</summary>
    private HighsModel Model(List<Condition> rows, Objective objective, double priceUnit)
    {
        var sizes = rows.ConvertAll(SizeOf);
        var lower = Arrays.Of(rows.Count, i => objective.IsDirection ? 0 : -rows[i].Constant / (unit * sizes[i]));
        var spending = new double[count];
        if (objective.Budget is var (weights, distance))
        {
            var weightUnit = weights.Max() > 0 ? weights.Max() : 1;
            spending = weights.Times(1 / weightUnit);
            lower = [.. lower, -distance / (unit * weightUnit)];
        }

        var model = new HighsModel(lower, Arrays.Filled(lower.Length, double.PositiveInfinity));
        var most = objective.IsDirection ? UsualSize : double.PositiveInfinity;
        for (var k = 0; k < count; k++)
        {
            AddColumn(objective.Up[k] / priceUnit, most, row => row.Rates[k], spending[k]);
            AddColumn(objective.Down[k] / priceUnit, most, row => -row.Rates[k], spending[k]);
        }

        for (var place = 0; place <= count; place++)
            AddColumn(1, double.PositiveInfinity, row => SlackOf(row, objective) == place ? 1 : 0, spent: 0);
        return model;

        void AddColumn(double price, double upper, Func<Condition, double> entry, double spent)
        {
            List<(int Row, double Value)> entries = [.. rows.Select((row, i) => (i, entry(row) / sizes[i]))];
            entries.Add((rows.Count, -spent));
            entries.RemoveAll(pair => pair.Value == 0);
            model.AddColumn(price, 0, upper, CollectionsMarshal.AsSpan(entries));
        }
    }

    private HighsSolution Solve(HighsModel model)
    {
        using var highs = new HighsSolver()
            .Set("solver", "simplex")
            .Set("presolve", "off")
            .Set("small_matrix_value", 1e-12)
            .Set("primal_feasibility_tolerance", FeasibilityTolerance)
            .Set("dual_feasibility_tolerance", FeasibilityTolerance);
        var solution = highs.Solve(model, cancellation);
        cancellation.ThrowIfCancellationRequested();
        Status = solution.Status;
        return solution;
    }
}
