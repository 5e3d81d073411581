namespace Retrocost;

/// <summary>What solves the finite programs.</summary>
public enum Engine
{
    /// <summary>
    /// The staged engine where the model suits it, and HiGHS where it does not or the staged engine fails.
    /// </summary>
    Auto,

    /// <summary>Retrocost's own interior point method, with one dense block for each period.</summary>
    Staged,

    /// <summary>The general solver HiGHS.</summary>
    Highs,

    /// <summary>A method that factors nothing, for large processes whose states move anywhere.</summary>
    FirstOrder,
}

/// <summary>The bounds on the distance at one horizon.</summary>
/// <param name="Horizon">The number of periods treated one by one.</param>
/// <param name="LowerBound">No allowed costs are nearer than this.</param>
/// <param name="UpperBound">Some costs at this distance work for ever; null if none are known.</param>
public sealed record HorizonBounds(int Horizon, double LowerBound, double? UpperBound);

/// <summary>How to solve. None of these changes the problem.</summary>
public sealed record SolveOptions
{
    /// <summary>
    /// The bounds meet when they differ by at most this share of the upper one.
    /// </summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>Solves only the truncation to this many periods, which gives a lower bound.</summary>
    public int? Horizon { get; init; }

    /// <summary>The engine.</summary>
    public Engine Engine { get; init; }

    /// <summary>The most threads to use. The answer does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>After this long the solve stops, with the best proven answer so far.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The bytes that the engine may take. By default, three quarters of the memory available.</summary>
    public long? MemoryLimit { get; init; }

    /// <summary>Receives the best bounds as they improve, on the solver's own threads.</summary>
    public IProgress<HorizonBounds>? Progress { get; init; }

    /// <summary>Receives a line for each horizon, engine and attempt, with why it ended, on the solver's own threads.</summary>
    public Action<string>? Trace { get; init; }

    /// <summary>Whether to find each parameter's least and greatest value that works while the others move too.</summary>
    public bool Ranges { get; init; }

    /// <summary>Where the moves are counts: how many times to draw them again and solve, to see how sure the answer is.</summary>
    public int Draws { get; init; }

    /// <summary>The seed of those draws.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Is told of each draw or sampled model that is done, on the solver's own threads.</summary>
    public IProgress<DrawProgress>? DrawProgress { get; init; }
}
