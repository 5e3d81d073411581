using System.CommandLine;
using Retrocost.Formats;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Summaries;

namespace Retrocost.Cli;

internal sealed class SolveCommand : ProblemVerb
{
    private const int MostThreads = 100_000;
    private const double LongestSeconds = 1e9;

    private readonly Option<string> folder;
    private readonly Option<bool> json;
    private readonly Option<string> tolerance;
    private readonly Option<string> horizon;
    private readonly Option<string> timeLimit;
    private readonly Option<string> engine;
    private readonly Option<string> threads;
    private readonly Option<bool> quiet;

    public SolveCommand()
        : base(
            "solve",
            "Find the nearest costs under which the policy or plan is optimal for ever.",
            "retrocost solve equipment --allow decrease --out answer"
        )
    {
        folder = Flag<string>("--out", "Save the answer, its proof and a report in this folder.", "DIR");
        json = Flag<bool>("--json", "Print the result as one JSON document.");
        tolerance = Flag<string>(
            "--tolerance",
            "How closely the bounds must meet, as a share of the distance. Default 1e-6.",
            "T"
        );
        horizon = Flag<string>("--horizon", "Solve only the first N periods, which gives a lower bound.", "N");
        timeLimit = Flag<string>("--time-limit", "Stop after this long, with the best answer so far.", "SECONDS");
        engine = Flag<string>(
            "--engine",
            "What solves the finite programs. Default auto.",
            FlagValues.Choices<Engine>()
        );
        threads = Flag<string>("--threads", "The most threads to use. The answer does not depend on it.", "K");
        quiet = Flag<bool>("--quiet", "Show no progress.");
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var options = ReadOptions(arguments);
        var target = Destination(arguments, folder, ResultJson.FileName);
        var problem = Read(arguments, terminal, Purpose.Solve);
        var hint = options.Horizon is null ? TieHint.DuringLongSearch(problem) : null;
        WarmUp.GiveWay();
        Answer answer;
        using (var progress = arguments.GetValue(quiet) ? null : new ProgressLine(terminal, hint))
            answer = problem.NearestCosts(options with { Progress = progress }, cancellation);

        terminal.Warn(answer.Warnings);
        var digest = new Digest(answer);
        if (target is not null)
            AnswerFolder.Write(digest, target);
        if (arguments.GetValue(json))
            ResultJson.Write(terminal.Output, answer);
        else
            terminal.Show(new AnswerText(digest, target).Passages());

        return answer.Status switch
        {
            SolveStatus.Infeasible => ExitCode.No,
            SolveStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.Done,
        };
    }

    private static string? ToleranceRule(string name, double value) =>
        value is > 0 and < 1 ? null : $"{name} must be between 0 and 1, such as 1e-6.";

    private SolveOptions ReadOptions(ParseResult arguments)
    {
        var defaults = new SolveOptions();
        var seconds = arguments.NotNegative(timeLimit);
        return new()
        {
            Tolerance = arguments.Number(tolerance, ToleranceRule) ?? defaults.Tolerance,
            Horizon = arguments.Horizon(horizon),
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(Math.Min(seconds.Value, LongestSeconds)),
            Threads = arguments.Count(threads, MostThreads) ?? defaults.Threads,
            Engine = arguments.Choice<Engine>(engine) ?? defaults.Engine,
        };
    }
}
