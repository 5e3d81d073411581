namespace Retrocost.Tests.Support;

public static class Checks
{
    public static int SeedsFactor { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("RETROCOST_SEEDS"), out var given) ? given : 1;

    public static void Near(double expected, double? actual, double share = 2e-6, double absolute = 1e-9) =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= (share * Math.Abs(expected)) + absolute,
            $"Expected {expected}, but got {actual}."
        );

    public static void AtMost(double smaller, double larger, double share = 2e-6) =>
        Assert.True(
            smaller <= larger + (share * Math.Abs(larger)) + 1e-9,
            $"Expected {smaller} to be at most {larger}."
        );

    /// <summary>Asserts that the bounds meet and that their proof holds, and returns the distance.</summary>
    public static double Proven(Answer answer)
    {
        Assert.True(
            answer.Status == SolveStatus.Optimal,
            $"{answer.Status} at [{answer.LowerBound}, {answer.UpperBound}], horizon {answer.Horizon}: "
                + $"{string.Join(' ', answer.Warnings)}"
        );
        Assert.Empty(answer.Verify());
        return answer.Distance.Value;
    }

    public static void Refused(Action action, params string[] mentions) =>
        Mentions(Assert.Throws<InputException>(action).Message, mentions);

    public static void Mentions(string text, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, text, StringComparison.Ordinal));

    /// <summary>Where a program is on the PATH. The test is skipped if it is not.</summary>
    public static string Installed(string program)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(place => Path.Combine(place, program))
            .FirstOrDefault(File.Exists);
        Skip.If(path is null, $"There is no {program} on the PATH.");
        return path;
    }

    /// <summary>
    /// Runs a property on seeds from 1 on, and names every seed that fails. RETROCOST_SEEDS multiplies their number.
    /// </summary>
    public static void ForSeeds(int count, Action<int> property)
    {
        var failures = Enumerable
            .Range(1, count * SeedsFactor)
            .Select(seed => (seed, failure: Record.Exception(() => property(seed))))
            .Where(run => run.failure is not null)
            .ToList();
        Assert.True(
            failures.Count == 0,
            $"{failures.Count} of {count * SeedsFactor} failed.\n"
                + string.Join(
                    '\n',
                    failures
                        .Take(8)
                        .Select(run =>
                            $"Seed {run.seed}: "
                            + $"{(run.failure is Xunit.Sdk.XunitException ? run.failure.Message : run.failure)}"
                        )
                )
        );
    }
}
