using Retrocost.Algebra;

namespace Retrocost;

/// <summary>
/// Gets the code of a solve or a fit ready, which takes as long as a small model's whole solve. A short-lived program
/// may do so on another thread while it reads its files. No result depends on it.
/// </summary>
public static class WarmUp
{
    // Just large enough for the engine to take the same way as on a large model.
    private const int States = 26;
    private const int Periods = 20;

    /// <summary>Prepares for <see cref="Problem.NearestCosts"/>.</summary>
    /// <param name="realWorkBegins">Leaves out whatever would only compete with the real work.</param>
    public static void ForSolve(CancellationToken realWorkBegins)
    {
        Hot.Compile("Form", "Algebra", "Engines.Staged", "Engines", "Algebra.Chains", "Algebra.Sparse");
        if (!realWorkBegins.IsCancellationRequested)
            SolveSmallModel(realWorkBegins);
    }

    /// <summary>Prepares for a fit.</summary>
    public static void ForFit() => Hot.Compile("Algebra.Chains", "Estimation", "Forward", "Algebra.Sparse", "Algebra");

    /// <summary>Loading a solve's types and linking its code takes as long as several real iterations.</summary>
    private static void SolveSmallModel(CancellationToken cancellation)
    {
        var options = new SolveOptions { Horizon = Periods, Threads = 1 };
        DecisionProcess
            .Create(discount: 0.9, periods: 1, repeat: 1, Describe)
            .NearestCosts((_, state) => state == "0" ? "keep" : "replace", null, options, cancellation);

        static void Describe(int period, Choices choices)
        {
            for (var state = 0; state < States; state++)
            {
                choices.Add($"{state}", "keep", state, ($"{Math.Min(state + 1, States - 1)}", 1));
                choices.Add($"{state}", "replace", States, ("0", 1));
            }
        }
    }
}
