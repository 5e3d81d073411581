using Retrocost.Algebra;

namespace Retrocost.Models.Processes;

/// <summary>One period's states, their actions, and where those lead. A choice is one action in one state.</summary>
internal sealed class Moves
{
    /// <param name="state">Each choice's state, ascending.</param>
    /// <param name="action">Each choice's action, ascending within a state.</param>
    /// <param name="next">Each choice's probabilities, by the number of the next state, which may be an end.</param>
    public Moves(int[] state, int[] action, SparseColumns next)
    {
        List<int> states = [];
        List<int> firstChoices = [];
        var rows = new int[state.Length];
        for (var choice = 0; choice < state.Length; choice++)
        {
            if (choice == 0 || state[choice] != state[choice - 1])
            {
                states.Add(state[choice]);
                firstChoices.Add(choice);
            }

            rows[choice] = states.Count - 1;
        }

        States = [.. states];
        FirstChoice = [.. firstChoices, state.Length];
        Own = SparseColumns.Selecting(rows);
        Action = action;
        Next = next;
    }

    /// <summary>What follows the last period: no states at all.</summary>
    public static Moves None { get; } = new([], [], new([0], [], []));

    /// <summary>The state of each row.</summary>
    public int[] States { get; }

    /// <summary>Each row's first choice, and at the end the number of choices.</summary>
    public int[] FirstChoice { get; }

    public int[] Action { get; }

    public SparseColumns Next { get; }

    /// <summary>
    /// The moves that end the process wherever they lead, if any do. With <see cref="Next"/> they add up to 1.
    /// </summary>
    public SparseColumns? Done { get; init; }

    /// <summary>A 1 for each choice, in the row of its state.</summary>
    public SparseColumns Own { get; }

    /// <summary>The file and lines that messages about these choices point to.</summary>
    public string? File { get; init; }

    public int[]? Lines { get; init; }

    public int Count => Action.Length;

    /// <summary>Whether each state's number is its row.</summary>
    public bool IsComplete => States.Length == 0 || States[^1] == States.Length - 1;

    /// <summary>One number for a state and an action.</summary>
    public static long Key(int state, int action) => ((long)state << 32) + action;

    public int StateOf(int choice) => States[Own.Row[choice]];

    public int LineOf(int choice) => Lines?[choice] ?? 0;

    /// <summary>The state's row, or a negative number.</summary>
    public int RowOf(int state)
    {
        if (!IsComplete)
            return Array.BinarySearch(States, state);
        return state < States.Length ? state : -1;
    }

    /// <summary>The choice, or a negative number.</summary>
    public int Find(int state, int action)
    {
        var row = RowOf(state);
        return row < 0 ? -1 : Array.BinarySearch(Action, FirstChoice[row], CountOf(row), action);
    }

    /// <summary>How many choices a row has.</summary>
    public int CountOf(int row) => FirstChoice[row + 1] - FirstChoice[row];

    public IEnumerable<int> ChoicesOf(int row) => Enumerable.Range(FirstChoice[row], CountOf(row));

    /// <summary>Adds up a number for each choice into one for each row.</summary>
    public double[] SumByState(double[] byChoice)
    {
        var sums = new double[States.Length];
        for (var choice = 0; choice < Count; choice++)
            sums[Own.Row[choice]] += byChoice[choice];
        return sums;
    }

    public Moves Take(int[] choices) =>
        new(Array.ConvertAll(choices, StateOf), Action.Take(choices), Next.Take(choices))
        {
            Done = Done?.Take(choices),
            File = File,
            Lines = Lines?.Take(choices),
        };

    /// <summary>Whether the other has the same states and actions, wherever they lead.</summary>
    public bool HasSameChoices(Moves other) =>
        States.AsSpan().SequenceEqual(other.States)
        && Own.SameAs(other.Own)
        && Action.AsSpan().SequenceEqual(other.Action);

    public bool SameAs(Moves other)
    {
        if (ReferenceEquals(this, other))
            return true;

        var sameDone = Done is null || other.Done is null ? Done == other.Done : Done.SameAs(other.Done);
        return sameDone && HasSameChoices(other) && Next.SameAs(other.Next);
    }
}
