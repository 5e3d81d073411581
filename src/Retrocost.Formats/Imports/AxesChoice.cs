using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using static Retrocost.Formats.Imports.Axis;

namespace Retrocost.Formats.Imports;

/// <summary>Finds which axis of an array is which: as the setting axes says, or by its shape and its numbers.</summary>
internal sealed class AxesChoice
{
    private const string Transitions = "transitions";

    // As in pymdptoolbox, QuantEcon, and the MDPtoolbox of MATLAB and R.
    private static readonly Axis[][] UsualMoves =
    [
        [Axis.Action, State, Next],
        [State, Axis.Action, Next],
        [State, Next, Axis.Action],
    ];

    private static readonly Role[] RoleOfAxis = [Role.Period, Role.State, Role.Action, Role.Next];

    private readonly Dictionary<string, Axis[]> stated = [];
    private readonly Diagnostics diagnostics;

    public AxesChoice(Manifest manifest, IReadOnlyDictionary<string, NumberArray> arrays, Diagnostics diagnostics)
    {
        this.diagnostics = diagnostics;
        manifest.Error("axes", ReadSetting(manifest.List("axes"), [.. arrays.Keys]));
        diagnostics.ThrowIfAny();
        Moves = arrays.TryGetValue(Transitions, out var moves) ? OfMoves(moves) : null;
    }

    /// <summary>The transitions, if they are an array.</summary>
    public ArrayAxes? Moves { get; }

    private bool MovesHavePeriods => Moves?.Has(Period) == true;

    public ArrayAxes Of(string key, NumberArray array)
    {
        if (key == Transitions)
            return Moves!;
        if (stated.TryGetValue(key, out var order))
            return Fitting(array, order) ?? throw WrongShape(array, ArrayAxes.Describe(order) + ", as axes says");

        var orders = OrdersFor(key);
        var fitting = orders.Select(one => Fitting(array, one)).OfType<ArrayAxes>().ToList();
        if (fitting.Count == 0)
            throw WrongShape(array, WantedFor(key));
        if (key == "policy" && fitting.Exists(HoldsPolicy))
            fitting = fitting.FindAll(HoldsPolicy);

        if (IsGuess(fitting))
            diagnostics.Warn("axes-guessed", array.Name, 0, IsTakenAs(fitting[0], key));
        return fitting[0];
    }

    private static string WantedFor(string key) =>
        key switch
        {
            "start" or "terminal" => "one number for each state",
            _ => "state × action, or one number for each state, with or without a leading axis of periods",
        };

    private static string Setting(Axis[] order) => string.Join(',', order.Select(ArrayAxes.Header));

    private static string IsTakenAs(ArrayAxes axes, string key) =>
        $"the array is {axes.Numbers.Sizes}, and is taken as {ArrayAxes.Describe(axes.Order)}. "
        + $"If that is right, --axes {key}={Setting(axes.Order)} says so; if not, give its order there.";

    private static string Orders(IEnumerable<Axis[]> orders) => string.Join(", or ", orders.Select(ArrayAxes.Describe));

    private static InputException InDoubt(NumberArray array, List<ArrayAxes> fitting)
    {
        var cause =
            array.Shape.Length == 2
                ? "the rows of the matrix run through the states and the actions in some order"
                : "there are as many states as actions";
        return array.Error(
            $"{cause}, so the axes could be {Orders(fitting.Select(axes => axes.Order))}. "
                + $"Say which, as with --axes {Setting(fitting[0].Order)}."
        );
    }

    /// <summary>A name with = before it starts the axes of that table. Returns what is wrong, if anything is.</summary>
    private string? ReadSetting(string[] words, string[] keys)
    {
        var key = Transitions;
        foreach (var word in words)
        {
            var parts = word.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts.Length == 2)
                key = Manifests.Setting.Find(parts[0])?.Key ?? parts[0];
            if (!keys.Contains(key))
                return $"axes is set for {Words.Quote(key)}, but no table of that name is given as an array.";

            var axis = (Axis)Array.FindIndex(RoleOfAxis, role => role.Matches(Role.Bare(parts[^1])));
            var before = stated.GetValueOrDefault(key, []);
            if (axis < 0 || before.Contains(axis))
                return $"axes has {Words.Quote(parts[^1])}, but must name period, state, action and next_state, "
                    + "each at most once.";
            stated[key] = [.. before, axis];
        }

        var lacking = stated.Keys.Where(table => !CanHave(table, stated[table])).ToList();
        return lacking is [var first, ..] ? $"the {first} cannot be {ArrayAxes.Describe(stated[first])}." : null;
    }

    private static bool CanHave(string key, Axis[] order) =>
        key switch
        {
            Transitions => order.Contains(State) && order.Contains(Axis.Action) && order.Contains(Next),
            "start" or "terminal" => order is [State],
            "policy" => order.Contains(State) && !order.Contains(Next),
            _ => order.Contains(State) && (order.Contains(Axis.Action) || !order.Contains(Next)),
        };

    private ArrayAxes OfMoves(NumberArray array)
    {
        var orders = stated.TryGetValue(Transitions, out var given) ? [given] : UsualMoves;
        if (array.Shape.Length == 4)
            orders = Array.ConvertAll(orders, order => order.Contains(Period) ? order : [Period, .. order]);
        var byShape = orders.Select(order => ArrayAxes.Of(array, order)).OfType<ArrayAxes>().ToList();
        if (byShape.Count == 0)
            throw array.Error($"the transitions are {array.Sizes}, but must be {Orders(orders)}.");
        if (byShape is [var only])
            return only;

        var bySums = byShape.FindAll(axes => axes.AddsUp());
        if (bySums.Count == 0)
            throw array.Error("the probabilities add up to 1 along no axis that could be the next state's.");
        return bySums.TrueForAll(axes => axes.ReadsAlike(bySums[0])) ? bySums[0] : throw InDoubt(array, bySums);
    }

    /// <summary>
    /// The likeliest first. Every toolbox has a row for each state, so the other way round needs a shape that shows it.
    /// </summary>
    private List<Axis[]> OrdersFor(string key)
    {
        if (key is "start" or "terminal")
            return
            [
                [State],
            ];

        List<Axis[]> lasting =
        [
            [State],
            [State, Axis.Action],
        ];
        if (Moves is not null)
            lasting.Add([Axis.Action, State]);
        if (Moves is not null && key != "policy")
            lasting.Add([.. Moves.Order.Except([Period])]);
        var timed = lasting.ConvertAll<Axis[]>(order => [Period, .. order]);
        if (MovesHavePeriods && key != "policy")
            timed.Insert(0, Moves!.Order);

        List<Axis[]> orders = MovesHavePeriods ? [.. timed, .. lasting] : [.. lasting, .. timed];

        // pymdptoolbox gives the policy of a finite horizon like this.
        if (Moves is not null && key == "policy")
            orders.Add([State, Period]);
        return orders;
    }

    private ArrayAxes? Fitting(NumberArray array, Axis[] order)
    {
        var axes = ArrayAxes.Of(array, order);
        var isLikeMoves = Array.TrueForAll(order, axis =>
            Moves?.Has(axis) != true || Moves.Size(axis) == axes?.Size(axis)
        );
        if (order.Contains(Next) && Moves is null)
            throw array.Error("an array by next state needs the transitions as an array too. Give it as a table.");
        return isLikeMoves ? axes : null;
    }

    private bool HoldsPolicy(ArrayAxes axes)
    {
        if (axes.Has(Axis.Action))
            return axes.AddsUp();
        var actions = Moves?.Size(Axis.Action) ?? int.MaxValue;
        return axes.NonZeros().All(cell => double.IsInteger(axes[cell]) && axes[cell] > 0 && axes[cell] < actions);
    }

    /// <summary>
    /// Whether it is in doubt that the array changes with time. Beside transitions that do not, a matrix is as ever.
    /// </summary>
    private bool IsGuess(List<ArrayAxes> fitting)
    {
        var chosen = fitting[0];
        if (chosen.Order is [State, Period])
            return true;
        var mayHavePeriods = MovesHavePeriods || chosen.Numbers.Shape.Length > 2;
        return mayHavePeriods && fitting.Exists(other => other.Size(Period) != chosen.Size(Period));
    }

    private InputException WrongShape(NumberArray array, string wanted)
    {
        var model = Moves is null ? "" : $" The transitions have {Moves.Counts()}.";
        return array.Error($"the array is {array.Sizes}, but must be {wanted}.{model}");
    }
}
