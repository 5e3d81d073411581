using Retrocost.Algebra;

namespace Retrocost.Cli;

/// <summary>Gets the solver compiled on another thread while the main one parses arguments and reads files.</summary>
internal static class WarmUp
{
    public static void Start() => new Thread(Run) { IsBackground = true }.Start();

    private static void Run()
    {
        Hot.CompileAll();

        // Generic code over numbers cannot be compiled ahead of time either, and only running it shows which is needed.
        DecisionProcess.Create(0.5, 1, 1, (_, choices) =>
        {
            choices.Add("here", "dear", 2, ("here", 1));
            choices.Add("here", "cheap", 1, ("here", 1));
        }).NearestCosts((_, _) => "dear", options: new() { Horizon = 2, Threads = 1 });
    }
}
