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

    public StateOrder(ProcessProblem problem)
    {
        this.problem = problem;
        var names = Arrays.Of(problem.MovesAt(0).States.Length, row => problem.Wording.RowName(0, row));
        var rowOf = names.Index().ToDictionary(name => name.Item, name => name.Index);
        Rows = [.. Summing.InOrder(names).Select(name => rowOf[name])];
    }

    /// <summary>The rows of the first period: by size where the states are all numbers, and else as listed.</summary>
    public int[] Rows { get; }

    /// <summary>Whether neighbouring states lead to much the same places.</summary>
    public bool IsScale
    {
        get
        {
            var destinations = MeanDestinations();
            if (destinations.Count == 0)
                return true;

            var mean = destinations.Average();
            var spread = destinations.Sum(place => Math.Pow(place - mean, 2));
            var steps = destinations.Zip(destinations.Skip(1), (one, next) => Math.Pow(next - one, 2)).Sum();
            return steps <= SmoothBelow * spread;
        }
    }

    /// <summary>For each state in order, the mean place of those that it moves to. Staying put says nothing.</summary>
    private List<double> MeanDestinations()
    {
        var moves = problem.MovesAt(0);
        var placeOf = Rows.Index().ToDictionary(row => moves.States[row.Item], row => row.Index);
        List<double> means = [];
        foreach (var row in Rows)
        {
            double chance = 0;
            double sum = 0;
            foreach (var choice in moves.ChoicesOf(row))
            {
                foreach (var (state, probability) in moves.Next.EntriesOf(choice))
                {
                    if (state == moves.States[row] || !placeOf.TryGetValue(state, out var place))
                        continue;
                    chance += probability;
                    sum += probability * place;
                }
            }

            if (chance > 0)
                means.Add(sum / chance);
        }

        return means;
    }
}
