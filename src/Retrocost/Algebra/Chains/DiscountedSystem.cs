namespace Retrocost.Algebra.Chains;

/// <summary>
/// Solves x = b + Qx, for occupancies, or x = b + Qᵀx, for values. Q applies the steps of a cycle in turn. It is
/// nonnegative and its powers fall to 0, through a discount or because the process ends. Iterating is quickest where
/// the process mixes fast or the discount is low, and factoring where states move to their neighbours. So it iterates
/// until that has cost as much as factoring would.
/// </summary>
internal sealed class DiscountedSystem
{
    // So few unknowns are factored at once, which gives round numbers their exact values.
    private const int FewUnknowns = 100;

    // Finding out what factoring would cost takes about as long as this many iterations.
    private const int IterationsBeforeAnalysis = 60;

    // A factor that costs more than the first number of iterations is not looked for until the second have failed.
    private const int ManyIterations = 2_000;
    private const int MostIterations = 50_000;

    private readonly SparseColumns matrix;
    private readonly int states;
    private readonly CancellationToken cancellation;
    private readonly Experience experience;
    private KrylovSolver? forValues;
    private KrylovSolver? forOccupancies;
    private SparseLu? factors;

    /// <param name="steps">For each period, a column for each state: its discounted moves to the next period.</param>
    /// <param name="cancellation">Ends a solve with an exception.</param>
    /// <param name="like">
    /// An earlier system of the same process, whose analysis and choice of method carry over.
    /// </param>
    public DiscountedSystem(SparseColumns[] steps, CancellationToken cancellation, DiscountedSystem? like = null)
    {
        this.cancellation = cancellation;
        matrix = Unroll(steps);
        states = steps[0].Columns;
        experience = like?.experience ?? new();
        if (matrix.Columns <= FewUnknowns)
        {
            experience.FactoringIsQuicker = true;
            experience.Pattern = LuPattern.Dense(matrix.Columns);
        }
    }

    /// <summary>Is told how many bytes a factor will take before it is made, and may refuse by throwing.</summary>
    public Action<double>? BeforeFactoring { get; init; }

    /// <summary>The solution, with each equation met to the rounding of its own terms.</summary>
    /// <param name="b">One number for each state of the cycle's first period.</param>
    /// <param name="transposed">Whether to solve for values.</param>
    /// <param name="guess">A solution of a similar system, which saves iterations.</param>
    public double[] Solve(double[] b, bool transposed, double[]? guess = null)
    {
        var whole = new double[matrix.Columns];
        b.CopyTo(whole, 0);
        var x = new double[matrix.Columns];
        guess?.CopyTo(x, 0);
        if (experience.FactoringIsQuicker || !Iterate(whole, x, transposed))
        {
            experience.FactoringIsQuicker = true;
            factors ??= Factor();
            x = factors.Solve(whole, asGiven: transposed);
        }

        return x.Length == states ? x : x[..states];
    }

    public double[][] SolveAll(double[][] sides, bool transposed) => Array.ConvertAll(sides, b => Solve(b, transposed));

    /// <summary>
    /// I − Q with an unknown for each state of each period, so that the steps are never multiplied out.
    /// </summary>
    private static SparseColumns Unroll(SparseColumns[] steps)
    {
        var unrolled = new SparseColumns.Builder(steps.Sum(step => step.Entries + step.Columns));
        var offset = 0;
        foreach (var (period, step) in steps.Index())
        {
            var nextOffset = period == steps.Length - 1 ? 0 : offset + step.Columns;
            for (var state = 0; state < step.Columns; state++)
            {
                unrolled.Add(offset + state, 1);
                for (var k = step.Start[state]; k < step.Start[state + 1]; k++)
                {
                    unrolled.Add(nextOffset + step.Row[k], -step.Value[k]);
                }

                unrolled.EndColumn();
            }

            offset += step.Columns;
        }

        return unrolled.Build();
    }

    /// <summary>Improves x, and says whether it became the solution before factoring was the better way.</summary>
    private bool Iterate(double[] b, double[] x, bool transposed)
    {
        var solver = transposed
            ? forValues ??= new(matrix, cancellation)
            : forOccupancies ??= new(matrix.Transposed(matrix.Columns), cancellation);
        if (solver.Solve(b, x, Math.Max(IterationsBeforeAnalysis, experience.IterationsWorthFactoring)))
        {
            return true;
        }

        if (experience.IterationsWorthFactoring > 0)
        {
            return false;
        }

        experience.Pattern = LuPattern.Of(matrix, ManyIterations * solver.WorkPerIteration, cancellation);
        experience.IterationsWorthFactoring = experience.Pattern?.Work / solver.WorkPerIteration ?? MostIterations;
        return solver.Solve(b, x, experience.IterationsWorthFactoring - IterationsBeforeAnalysis);
    }

    private SparseLu Factor()
    {
        if (experience.Pattern?.Holds(matrix) != true)
        {
            experience.Pattern = LuPattern.Of(matrix, double.PositiveInfinity, cancellation)!;
        }

        BeforeFactoring?.Invoke(experience.Pattern.Bytes);
        return new(matrix, experience.Pattern, cancellation);
    }

    /// <summary>What the systems of one process have learnt about it.</summary>
    private sealed class Experience
    {
        public bool FactoringIsQuicker { get; set; }

        /// <summary>0 until the pattern has been analysed.</summary>
        public double IterationsWorthFactoring { get; set; }

        public LuPattern? Pattern { get; set; }
    }
}
