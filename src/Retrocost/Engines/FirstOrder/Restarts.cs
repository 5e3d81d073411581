namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// When a Halpern iteration takes a new anchor, and the balance ω between its two step sizes, which keeps the primal
/// unknowns and the multipliers moving at one pace.
/// </summary>
internal sealed class Restarts(double firstBalance)
{
    // Restart when the step has fallen to the first share of its first length, or to the second and then rises,
    // or when it is the third share of all the steps since the last restart.
    private const double EnoughFall = 0.2;
    private const double SomeFall = 0.8;
    private const double LongestShare = 0.36;

    // The balance runs off where there is no solution, and must stay a number.
    private const double WidestBalance = 1e12;
    private const double LargestRebalance = 3;

    private readonly double leastBalance = firstBalance / WidestBalance;
    private readonly double mostBalance = firstBalance * WidestBalance;
    private double firstSquares;
    private double lastSquares;

    public int Steps { get; private set; }

    public int SinceAnchor { get; private set; }

    public double Balance { get; private set; } = firstBalance;

    public void CountStep()
    {
        Steps++;
        SinceAnchor++;
    }

    /// <summary>Takes a step's squared length. The first step after an anchor must be among those it is told.</summary>
    public bool IsDue(double squares)
    {
        if (SinceAnchor == 1)
        {
            firstSquares = squares;
            lastSquares = squares;
            return false;
        }

        var hasFallen = squares <= EnoughFall * EnoughFall * firstSquares;
        var hasTurned = squares <= SomeFall * SomeFall * firstSquares && squares > lastSquares;
        lastSquares = squares;
        return hasFallen || hasTurned || SinceAnchor >= LongestShare * Steps;
    }

    public void Restart() => SinceAnchor = 0;

    /// <summary>Moves the balance halfway to the ratio of the distances from the anchor, given as squares.</summary>
    public void Rebalance(double multipliers, double unknowns)
    {
        var ratio = Math.Sqrt(multipliers / unknowns);
        if (!double.IsNormal(ratio))
            return;

        var change = Math.Clamp(Math.Sqrt(ratio / Balance), 1 / LargestRebalance, LargestRebalance);
        Balance = Math.Clamp(Balance * change, leastBalance, mostBalance);
    }
}
