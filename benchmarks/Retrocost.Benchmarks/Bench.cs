using System.Runtime.CompilerServices;
using Retrocost.Benchmarks.Workloads;

namespace Retrocost.Benchmarks;

/// <summary>
/// What the parts of a run share: the tool, the workloads' files, and what has been measured already.
/// </summary>
internal sealed class Bench : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("retrocost-benchmark-");
    private readonly Dictionary<Workload, Measured> solved = [];
    private double? slowness;

    public static string Repository => RepositoryOf();

    /// <summary>The command that RETROCOST names, or else a fresh install of this one.</summary>
    public Tool Tool => field ??= NamedTool("RETROCOST") ?? Tool.Install(Repository, scratch.FullName);

    /// <summary>Another build to compare with, which RETROCOST_BASELINE names.</summary>
    public Tool? Baseline { get; } = NamedTool("RETROCOST_BASELINE");

    public bool RunsPeer { get; init; }

    /// <summary>Whether HiGHS also gets the forms and methods that are known to be slower.</summary>
    public bool RunsEveryPeer { get; init; }

    /// <summary>
    /// What the targets that were set on another machine are multiplied by. HiGHS took 7 s there for two queues of
    /// side 100. Without HiGHS they stand as they are.
    /// </summary>
    public double Slowness => slowness ??= RunsPeer ? PeerSecondsOnQueues() / 7 : 1;

    /// <summary>Whether any value disagreed with another solver's, which no speed makes up for.</summary>
    public bool HasDisagreement { get; set; }

    /// <summary>A workload's folder. BENCHMARK_FILES names a place that keeps them between runs.</summary>
    public string Folder(Workload workload) =>
        workload.WriteUnder(Environment.GetEnvironmentVariable("BENCHMARK_FILES") ?? scratch.FullName);

    public string Scratch(string name) => Path.Combine(scratch.FullName, name);

    public string[] SolveCommand(Workload workload)
    {
        string[] horizon = workload.Horizon is { } periods ? ["--horizon", $"{periods}"] : [];
        var flags = workload.AllFlags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return ["solve", Folder(workload), "--tolerance", $"{workload.Tolerance}", .. horizon, .. flags];
    }

    /// <summary>The workload solved with the default engine. It is measured once for all parts.</summary>
    public Measured Solve(Workload workload)
    {
        if (!solved.TryGetValue(workload, out var run))
        {
            run = Tool.Typical([.. SolveCommand(workload), "--time-limit", $"{workload.MostSeconds}"]);
            solved[workload] = run;
        }

        return run;
    }

    /// <summary>The relative difference of two values of one distance, which is noted if it is too large.</summary>
    public double Compare(double ours, double theirs, double tolerance)
    {
        var difference = Math.Abs(theirs - ours) / ours;
        HasDisagreement |= difference > tolerance;
        return difference;
    }

    public void Dispose() => scratch.Delete(recursive: true);

    private double PeerSecondsOnQueues()
    {
        var queues = new Queues(100, QueueChange.Lasting);
        var peer = new Peer(Folder(queues), queues, solvedHorizon: 0);
        return peer.Solve(PeerMethod.InteriorPoint, queues.MostSeconds).Seconds;
    }

    private static Tool? NamedTool(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { } command ? new(command) : null;

    private static string RepositoryOf([CallerFilePath] string source = "") =>
        Path.GetFullPath(Path.Combine(source, "..", "..", ".."));
}
