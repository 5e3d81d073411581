using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Summaries;

/// <summary>
/// The states of a process's first period in the order in which people expect them, and whether that order means
/// anything. The levels of a stock lie on a scale, but the numbers of clusters are only names.
/// </summary>
internal sealed class StateOrder
{
    // Von Neumann's ratio is near 2 for values in no order, and near 0 where neighbours are alike.
    private const double SmoothBelow = 1;

    private readonly ProcessProblem problem;
    private readonly Moves moves;
    private readonly Dictionary<int, int> placeOf;

    public StateOrder(ProcessProblem problem)
    {
        this.problem = problem;
        moves = problem.MovesAt(0);
        var names = Array.ConvertAll(moves.States, state => problem.Model.States[state]);
        var rowOf = Summing.Ranks([.. names]);
        Rows = [.. Summing.InOrder(names).Select(name => rowOf[name])];
        placeOf = Rows.Index().ToDictionary(row => moves.States[row.Item], row => row.Index);
    }

    /// <summary>The rows of the first period: by size where the states are all numbers, and else as listed.</summary>
    public int[] Rows { get; }

    /// <summary>Whether neighbouring states lead to much the same places.</summary>
    public bool StatesAreScale => AreSmooth([Rows.Select(row => MeanDestination(row, moves.ChoicesOf(row)))]);

    /// <summary>Whether neighbouring actions do, within each state.</summary>
    public bool ActionsAreScale
    {
        get
        {
            var actions = problem.Model.Actions;
            var ranks = Summing.Ranks(Summing.InOrder(actions.All));
            return AreSmooth(
                Rows.Select(row =>
                    moves
                        .ChoicesOf(row)
                        .OrderBy(choice => ranks[actions[moves.Action[choice]]])
                        .Select(choice => MeanDestination(row, [choice]))
                )
            );
        }
    }

    private static bool AreSmooth(IEnumerable<IEnumerable<double?>> sequences)
    {
        double spread = 0;
        double steps = 0;
        foreach (var sequence in sequences)
        {
            var values = sequence.OfType<double>().ToList();
            var mean = values.DefaultIfEmpty().Average();
            spread += values.Sum(value => Math.Pow(value - mean, 2));
            steps += values.Zip(values.Skip(1), (one, next) => Math.Pow(next - one, 2)).Sum();
        }

        return steps <= SmoothBelow * spread;
    }

    /// <summary>
    /// The mean place of the states that some choices lead to. Staying put says nothing, and gives null.
    /// </summary>
    private double? MeanDestination(int row, IEnumerable<int> choices)
    {
        double chance = 0;
        double sum = 0;
        foreach (var choice in choices)
        {
            foreach (var (state, probability) in moves.Next.EntriesOf(choice))
            {
                if (state == moves.States[row] || !placeOf.TryGetValue(state, out var place))
                    continue;
                chance += probability;
                sum += probability * place;
            }
        }

        return chance > 0 ? sum / chance : null;
    }
}
