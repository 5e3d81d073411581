using System.Text.Json;

namespace Retrocost.Benchmarks.Workloads;

/// <summary>A seeded problem, written as the files that a user would have.</summary>
internal abstract record Workload
{
    /// <summary>The tolerance of the large models with changes of their own in every period.</summary>
    protected const double RoughTolerance = 1e-3;

    /// <summary>The name of its folder.</summary>
    public abstract string Name { get; }

    /// <summary>The truncation that is solved, or null for all time.</summary>
    public virtual int? Horizon => null;

    public virtual double Tolerance => 1e-6;

    /// <summary>The time limit of its solve.</summary>
    public virtual double MostSeconds => 60;

    public Allow Allow { get; init; }

    /// <summary>Further flags of its solve, as they are typed.</summary>
    public string Flags { get; init; } = "";

    /// <summary>All that is typed after its path, but for the tolerance and the horizon.</summary>
    public string AllFlags =>
        (Allow == default ? Flags : $"--allow {Allow.ToString().ToLowerInvariant()} {Flags}").Trim();

    /// <summary>Whether it can be had on this machine.</summary>
    public virtual bool Exists => true;

    /// <summary>The workloads that can be written by name.</summary>
    public static IReadOnlyList<Workload> Named { get; } =
    [
        RandomProcess.Dense,
        RandomProcess.Sparse,
        Replacement.Buses,
        Replacement.Wide,
        new Queues(30, QueueChange.EachPeriod),
        new Queues(30, QueueChange.Lasting),
        new Queues(100, QueueChange.Lasting),
        new Queues(316, QueueChange.Lasting),
        new Queues(316, QueueChange.TwoParameters),
        RandomProcess.Lasting(2_000),
        RandomProcess.Lasting(100_000),
        new Queues(30, QueueChange.Seasons),
        new Queues(100, QueueChange.Seasons),
        RandomProcess.Cycling(10_000),
        new Guideline(),
        new Store(),
    ];

    /// <summary>Writes it under a parent folder, unless it is there already, and returns its own folder.</summary>
    public virtual string WriteUnder(string parent)
    {
        var folder = Path.Combine(parent, Name);
        if (!Directory.Exists(folder))
        {
            // An interrupted run must not leave half a problem under the final name.
            var draft = folder + ".partial";
            Write(draft);
            Directory.Move(draft, folder);
        }

        return folder;
    }

    protected abstract void Write(string folder);
}

/// <summary>A problem among the reference cases and their data, if those lie beside the repository.</summary>
/// <param name="Title">What the tables call it.</param>
/// <param name="Place">Its path in that folder.</param>
internal sealed record ReferenceProblem(string Title, string Place) : Workload
{
    public static string Root { get; } = Path.GetFullPath(Path.Combine(Bench.Repository, "..", "shared"));

    public override string Name => Title;

    public override bool Exists => Path.Exists(Path.Combine(Root, Place));

    public override string WriteUnder(string parent) => Path.Combine(Root, Place);

    protected override void Write(string folder) => throw new NotSupportedException("It is read where it lies.");
}

/// <summary>An integer program of MIPLIB 3 and a plan for it, from the data beside the repository.</summary>
internal sealed record MiplibProblem(string Title) : Workload
{
    public override string Name => Title;

    public override bool Exists => File.Exists($"{Stem}.mps.gz");

    private string Stem => Path.Combine(ReferenceProblem.Root, "data", "miplib3", Title);

    protected override void Write(string folder)
    {
        Directory.CreateDirectory(folder);
        var manifest = new { model = $"{Stem}.mps.gz", plan = $"{Stem}.csv" };
        File.WriteAllText(Path.Combine(folder, "problem.json"), JsonSerializer.Serialize(manifest));
    }
}
