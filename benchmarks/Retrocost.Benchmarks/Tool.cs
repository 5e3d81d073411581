using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Retrocost.Benchmarks;

/// <summary>One run of a fresh process: its result, its wall time and its peak memory.</summary>
/// <param name="Result">What it printed, or null if it refused the job.</param>
/// <param name="IsDone">Whether it finished, and did not stop early.</param>
/// <param name="Seconds">The wall time of the whole process.</param>
/// <param name="Megabytes">Its peak memory.</param>
internal sealed record Measured(JsonElement? Result, bool IsDone, double Seconds, double Megabytes)
{
    public double SolveSeconds => Field("solveSeconds").GetDouble();

    public double Lower => Field("lowerBound").GetDouble();

    public int Horizon => Field("horizon").GetInt32();

    public bool IsInfeasible => Field("status").GetString() == "infeasible";

    public string Engine => Field("engine").GetString()!;

    /// <summary>The time of the solve, or what became of it.</summary>
    public string Outcome
    {
        get
        {
            if (Result is null)
                return "refused";
            if (IsDone)
                return Markdown.Seconds(SolveSeconds) + (IsInfeasible ? ", infeasible" : "");

            var upper = Field("upperBound");
            var gap = upper.ValueKind == JsonValueKind.Number ? $", gap {1 - (Lower / upper.GetDouble()):0e0}" : "";
            return $"stopped at {Markdown.Seconds(SolveSeconds)}{gap}";
        }
    }

    private JsonElement Field(string name) => Result!.Value.GetProperty(name);
}

/// <summary>The installed command.</summary>
internal sealed class Tool(string path)
{
    private const int Refused = 2;
    private const int Stopped = 3;

    /// <summary>Packs the tool and installs it, as a user would have it.</summary>
    public static Tool Install(string repository, string scratch)
    {
        var packages = Path.Combine(scratch, "packages");
        var folder = Path.Combine(scratch, "tool");
        Dotnet("pack", Path.Combine(repository, "src", "Retrocost.Cli"), "-o", packages);
        Dotnet("tool", "install", "Retrocost.Cli", "--source", packages, "--tool-path", folder);
        return new(Path.Combine(folder, "retrocost"));
    }

    /// <summary>The median of five runs if one takes under two seconds, and otherwise that one.</summary>
    public Measured Typical(params string[] arguments)
    {
        List<Measured> runs = [Run(arguments)];
        while (runs[0].Seconds < 2 && runs.Count < 5)
        {
            runs.Add(Run(arguments));
        }

        return runs.OrderBy(run => run.Seconds).ElementAt(runs.Count / 2);
    }

    /// <summary>GNU time reports the peak memory, which polling would miss in a short run.</summary>
    public Measured Run(params string[] arguments)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%M", path, .. arguments, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode > Stopped)
        {
            throw new InvalidOperationException($"retrocost {string.Join(' ', arguments)} failed: {errors.Result}");
        }

        var kilobytes = double.Parse(errors.Result.TrimEnd().Split('\n')[^1], CultureInfo.InvariantCulture);
        JsonElement? result = process.ExitCode == Refused ? null : JsonElement.Parse(output);
        return new(result, process.ExitCode < Refused, seconds, kilobytes * 1024 / 1e6);
    }

    private static void Dotnet(params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(output);
        }
    }
}
