using System.Globalization;
using Retrocost.Algebra;
using Retrocost.Common;

namespace Retrocost;

/// <summary>
/// A decision process as arrays. Each list has an array for every period, or a single one that holds in all. For a
/// model that is too large for dense arrays, use <see cref="DecisionProcess.Create"/>.
/// </summary>
public sealed record ProcessArrays
{
    /// <summary>The factor by which money loses value each period.</summary>
    public required double Discount { get; init; }

    /// <summary>
    /// Probabilities by state, action and next state. An action whose probabilities are all 0 is not available, and a
    /// state with no action is an end.
    /// </summary>
    public required IReadOnlyList<double[,,]> Transitions { get; init; }

    /// <summary>Costs by state and action. Give these or <see cref="Rewards"/>.</summary>
    public IReadOnlyList<double[,]>? Costs { get; init; }

    /// <summary>Rewards by state and action.</summary>
    public IReadOnlyList<double[,]>? Rewards { get; init; }

    /// <summary>The number of each state's action, from 0, or −1 where it needs none.</summary>
    public IReadOnlyList<int[]>? Policy { get; init; }

    /// <summary>For each of <see cref="Controls.Parameters"/>, its amounts by state and action.</summary>
    public IReadOnlyDictionary<string, double[,]>? Features { get; init; }

    /// <summary>What each state is worth as an end, or after the last period. By default 0.</summary>
    public IReadOnlyList<double>? Terminal { get; init; }

    /// <summary>How many of the last periods go on for ever, or fill the periods up to <see cref="Until"/>.</summary>
    public int Repeat { get; init; } = 1;

    /// <summary>The last period, counted from 1. By default there is none.</summary>
    public int? Until { get; init; }

    /// <summary>The states' names. By default their numbers, from 0.</summary>
    public IReadOnlyList<string>? States { get; init; }

    /// <summary>The actions' names. By default their numbers, from 0.</summary>
    public IReadOnlyList<string>? Actions { get; init; }

    private IReadOnlyList<double[,]> Numbers => (Costs ?? Rewards)!;

    private int Periods => Math.Max(Math.Max(Transitions.Count, Numbers.Count), Math.Max(Policy?.Count ?? 1, Repeat));

    /// <summary>The process with its policy, if it has one.</summary>
    /// <exception cref="InputException">The arrays do not fit together, or the process is not well formed.</exception>
    public Problem ToProblem(Controls? controls = null)
    {
        var process = ToProcess();
        if (Policy is null)
            return process.WithoutPolicy(controls);

        var numbers = StateNames().Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var actions = ActionNames();
        return process.WithPolicy(ActionIn, controls);

        string? ActionIn(int period, string state) =>
            At(Policy, period)[numbers[state]] is >= 0 and var action ? actions[action] : null;
    }

    /// <summary>The process alone, for another policy or for a log.</summary>
    /// <exception cref="InputException">The arrays do not fit together, or the process is not well formed.</exception>
    public DecisionProcess ToProcess()
    {
        Check();
        var states = StateNames();
        var actions = ActionNames();
        return Until is { } last
            ? DecisionProcess.CreateFinite(Discount, last, Describe)
            : DecisionProcess.Create(Discount, Periods, Repeat, Describe);

        void Describe(int period, Choices choices)
        {
            choices.Number(states, actions);
            for (var state = 0; state < states.Length; state++)
            {
                choices.SetTerminal(states[state], Terminal?[state] ?? 0);
                for (var action = 0; action < actions.Length; action++)
                    AddChoice(choices, period, (state, action), states, actions[action]);
            }
        }
    }

    private static string[] NamesOrNumbers(IReadOnlyList<string>? names, int count) =>
        Arrays.Of(count, k => names?[k] ?? k.ToString(CultureInfo.InvariantCulture));

    private static void RequireShape(string name, Array array, params int[] shape)
    {
        var actual = Arrays.Of(array.Rank, array.GetLength);
        if (!actual.SequenceEqual(shape))
            throw new InputException(
                $"{name} is {string.Join(" × ", actual)}, but must be {string.Join(" × ", shape)}."
            );
    }

    private static void RequireNames(string name, IReadOnlyList<string>? names, int count)
    {
        if (names is not null && (names.Count != count || names.Distinct().Count() != count))
            throw new InputException($"{name} must be {Words.Count(count, "different name")}.");
    }

    private string[] StateNames() => NamesOrNumbers(States, Transitions[0].GetLength(0));

    private string[] ActionNames() => NamesOrNumbers(Actions, Transitions[0].GetLength(1));

    private T At<T>(IReadOnlyList<T> list, int period) =>
        list[list.Count == 1 ? 0 : new Timeline(Periods - Repeat, Repeat, new()).Listed(period - 1)];

    private void AddChoice(Choices choices, int period, (int State, int Action) place, string[] states, string name)
    {
        var (state, action) = place;
        var probabilities = At(Transitions, period);
        List<(string State, double Probability)> next = [];
        for (var to = 0; to < states.Length; to++)
        {
            if (probabilities[state, action, to] != 0)
                next.Add((states[to], probabilities[state, action, to]));
        }

        if (next.Count == 0)
            return;

        var number = At(Numbers, period)[state, action];
        var entry = Rewards is null
            ? choices.Add(states[state], name, number, next)
            : choices.AddReward(states[state], name, number, next);
        foreach (var (parameter, amounts) in Features ?? new Dictionary<string, double[,]>())
            entry.MovesWith(parameter, amounts[state, action]);
    }

    private void Check()
    {
        if (Costs is null == Rewards is null)
            throw new InputException("give either Costs or Rewards: a reward is a cost with the other sign.");
        if (Repeat < 1)
            throw new InputException($"Repeat must be at least 1, but is {Repeat}.");

        var numbers = Costs is null ? nameof(Rewards) : nameof(Costs);
        RequirePeriods(nameof(Transitions), Transitions.Count);
        RequirePeriods(numbers, Numbers.Count);
        RequirePeriods(nameof(Policy), Policy?.Count ?? 1);

        var states = Transitions[0].GetLength(0);
        var actions = Transitions[0].GetLength(1);
        RequireNames(nameof(States), States, states);
        RequireNames(nameof(Actions), Actions, actions);
        foreach (var probabilities in Transitions)
            RequireShape("Transitions, by state, action and next state,", probabilities, states, actions, states);
        foreach (var costs in Numbers)
            RequireShape($"{numbers}, by state and action,", costs, states, actions);
        foreach (var (parameter, amounts) in Features ?? new Dictionary<string, double[,]>())
            RequireShape($"the feature {Words.Quote(parameter)}", amounts, states, actions);
        if (Terminal is not null)
            RequireShape(nameof(Terminal), Terminal.ToArray(), states);
        foreach (var policy in Policy ?? [])
            CheckPolicy(policy, states, actions);
    }

    private static void CheckPolicy(int[] policy, int states, int actions)
    {
        RequireShape(nameof(Policy), policy, states);
        var state = Array.FindIndex(policy, action => action < -1 || action >= actions);
        if (state >= 0)
        {
            throw new InputException(
                $"Policy takes action {policy[state]} in state {state}, but the actions are 0 to {actions - 1}."
            );
        }
    }

    private void RequirePeriods(string name, int count)
    {
        if (count != 1 && count != Periods)
            throw new InputException($"{name} has {Words.Count(count, "array")}, but must have 1 or {Periods}.");
    }
}
