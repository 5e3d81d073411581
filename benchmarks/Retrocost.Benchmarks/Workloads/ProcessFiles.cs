namespace Retrocost.Benchmarks.Workloads;

/// <summary>The three tables of a decision process, open for writing, and its manifest.</summary>
internal sealed class ProcessFiles : IDisposable
{
    /// <summary>The settings of a process whose costs move through parameters.</summary>
    public const string WithParameters = "\"parameters\": \"parameters.csv\", \"features\": \"features.csv\"";

    /// <param name="folder">Where to write.</param>
    /// <param name="settings">The manifest's settings, as JSON properties.</param>
    /// <param name="hasPeriods">Whether each row begins with its period.</param>
    public ProcessFiles(string folder, string settings, bool hasPeriods)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(
            Path.Combine(folder, "problem.json"),
            $$"""{ {{settings}}, "transitions": "transitions.csv", "costs": "costs.csv", "policy": "policy.csv" }"""
        );
        var choice = hasPeriods ? "period,state,action" : "state,action";
        Transitions = Table(folder, "transitions", $"{choice},next_state,probability");
        Costs = Table(folder, "costs", $"{choice},cost");
        Policy = Table(folder, "policy", choice);
    }

    public StreamWriter Transitions { get; }

    public StreamWriter Costs { get; }

    public StreamWriter Policy { get; }

    public static StreamWriter Table(string folder, string name, string header)
    {
        var writer = new StreamWriter(Path.Combine(folder, name + ".csv"));
        writer.WriteLine(header);
        return writer;
    }

    public void Dispose()
    {
        Transitions.Dispose();
        Costs.Dispose();
        Policy.Dispose();
    }
}
