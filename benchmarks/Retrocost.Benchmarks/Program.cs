using System.Globalization;
using Retrocost.Benchmarks;
using Retrocost.Benchmarks.Parts;
using Retrocost.Benchmarks.Workloads;

// docs/performance.md describes the parts, and the environment variables that Bench reads.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["write", var parent, .. var names])
{
    foreach (var workload in Workload.Named.Where(workload => names.Length == 0 || names.Contains(workload.Name)))
    {
        Console.WriteLine(workload.WriteUnder(parent));
    }

    return 0;
}

OrderedDictionary<string, Action<Bench>> parts = new()
{
    ["peer"] = Goals.Small,
    ["large"] = Goals.Large,
    ["parameters"] = Goals.Parameters,
    ["sweeps"] = Goals.Sweeps,
    ["largest"] = Goals.LargestSweeps,
    ["awkward"] = Goals.Awkward,
    ["programs"] = Goals.Programs,
    ["inexact"] = Goals.Inexact,
    ["draws"] = Goals.Draws,
    ["families"] = FamilySweep.Run,
    ["engines"] = EachEngine.Run,
    ["steps"] = AroundTheSolve.Run,
    ["baseline"] = AgainstBaseline.Run,
    ["kernels"] = _ => Growth.Kernels(),
    ["growth"] = Growth.Run,
    ["million"] = Growth.MillionStates,
    ["reading"] = Growth.Reading,
    ["studies"] = Growth.Studies,
    ["types"] = UnseenTypes.Run,
    ["cases"] = ReferenceCases.Run,
};
string[] flags = [.. args.Where(word => word.StartsWith("--", StringComparison.Ordinal))];
string[] chosen = [.. args.Except(flags)];
if (chosen.Except(parts.Keys).Any() || flags.Except(["--no-peer", "--every-peer"]).Any())
{
    Console.Error.WriteLine($"Usage: [{string.Join('|', parts.Keys)}]... [--no-peer|--every-peer]");
    Console.Error.WriteLine($"   or: write FOLDER [{string.Join('|', Workload.Named.Select(named => named.Name))}]...");
    return 2;
}

using var bench = new Bench { RunsPeer = !flags.Contains("--no-peer"), RunsEveryPeer = flags.Contains("--every-peer") };
foreach (var name in chosen.Length > 0 ? chosen : [.. parts.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    parts[name](bench);
}

return bench.HasDisagreement ? 1 : 0;
