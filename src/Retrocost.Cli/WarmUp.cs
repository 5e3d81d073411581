using Retrocost.Algebra;

namespace Retrocost.Cli;

/// <summary>
/// Gets the code of a command ready on another thread, while the first parses arguments and reads files.
/// </summary>
internal static class WarmUp
{
    // Just large enough for the engine to take the same way as on a large model.
    private const int States = 26;
    private const int Periods = 20;

    private static readonly CancellationTokenSource CoreIsNeeded = new();

    public static void StartFor(string[] arguments)
    {
        ThreadStart? work = arguments switch
        {
            ["solve", ..] => ForSolve,
            ["fit", ..] => ForFit,
            _ => null,
        };
        if (work is not null && Environment.ProcessorCount > 1)
            new Thread(work) { IsBackground = true }.Start();
    }

    /// <summary>Leaves out whatever would only compete with the work that now begins.</summary>
    public static void GiveWay() => CoreIsNeeded.Cancel();

    private static void ForFit() => Hot.Compile("Algebra.Chains", "Estimation", "Forward", "Algebra.Sparse", "Algebra");

    private static void ForSolve()
    {
        Hot.Compile("Form", "Algebra", "Engines.Staged", "Engines", "Algebra.Chains", "Algebra.Sparse");
        if (!CoreIsNeeded.IsCancellationRequested)
            SolveSmallModel();
    }

    /// <summary>Loading a solve's types and linking its code takes as long as several real iterations.</summary>
    private static void SolveSmallModel()
    {
        var options = new SolveOptions { Horizon = Periods, Threads = 1 };
        DecisionProcess
            .Create(discount: 0.9, periods: 1, repeat: 1, Describe)
            .NearestCosts((_, state) => state == "0" ? "keep" : "replace", null, options, CoreIsNeeded.Token);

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
