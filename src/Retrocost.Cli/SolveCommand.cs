using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class SolveCommand : ProblemVerb
{
    private const int MostThreads = 100_000;
    private const int MostDraws = 100_000;

    private static readonly TimeSpan LongestTimer = TimeSpan.FromMilliseconds(int.MaxValue);

    private readonly Option<string> folder;
    private readonly Option<bool> json;
    private readonly Option<string> tolerance;
    private readonly Option<string> horizon;
    private readonly Option<string> timeLimit;
    private readonly Option<string> engine;
    private readonly Option<string> threads;
    private readonly Option<bool> ranges;
    private readonly Option<string> draws;
    private readonly Option<string> seed;
    private readonly Option<string[]> by;
    private readonly Option<bool> quiet;
    private readonly Option<bool> trace;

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
        ranges = Flag<bool>("--ranges", "Give each parameter's range of values that work while the others move too.");
        draws = Flag<string>("--draws", "Draw the counts again N times and solve each, to see how sure it is.", "N");
        seed = Flag<string>("--seed", "The seed of those draws. Default 1.", "S");
        by = Flag<string[]>(
            "--by",
            "Sum the changes and the exceptions by a part of the state, the action or the period. It may be repeated.",
            "PART"
        );
        quiet = Flag<bool>("--quiet", "Show no progress.");
        trace = Flag<bool>("--trace", "Show each horizon, engine and attempt, and why it ended.");
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var options = ReadOptions(arguments, terminal);
        var target = Destination(arguments, folder, ResultFolder.CheckForAnswer);
        var parts = arguments.GetValue(by) is { Length: > 0 } given ? given : null;
        using var reading = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (options.TimeLimit is { } limit && limit < LongestTimer)
            reading.CancelAfter(limit);
        var problem = Source(arguments, terminal).ReadForSolve(reading.Token);
        AnswerView.CheckBy(problem, parts ?? []);

        // Finding a log's policy is part of the work, so running out of time there stops the solve. Reading is not.
        var ranOutOfTime = problem.CodedWarnings.Any(warning => warning.Code == "policy-unfinished");
        var answer = Solve(arguments, terminal, problem, options, ranOutOfTime ? reading.Token : cancellation);
        terminal.Warn(answer.CodedWarnings);
        terminal.Deliver(new AnswerView(answer, parts), target, arguments.GetValue(json));
        return answer.Status switch
        {
            SolveStatus.Infeasible => ExitCode.No,
            SolveStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.Done,
        };
    }

    private SolveOptions ReadOptions(ParseResult arguments, Terminal terminal)
    {
        var defaults = new SolveOptions();
        var share = arguments.Number(tolerance, value => value is > 0 and < 1, "between 0 and 1, such as 1e-6");
        return new()
        {
            Tolerance = share ?? defaults.Tolerance,
            Horizon = arguments.Horizon(horizon),
            TimeLimit = arguments.Seconds(timeLimit),
            Threads = arguments.Whole(threads, 1, MostThreads) ?? defaults.Threads,
            Engine = arguments.Choice<Engine>(engine) ?? defaults.Engine,
            Draws = arguments.Whole(draws, 1, MostDraws) ?? defaults.Draws,
            Seed = arguments.Whole(seed, 0, int.MaxValue) ?? defaults.Seed,
            Ranges = arguments.GetValue(ranges),
            Trace = arguments.GetValue(trace) ? line => terminal.Complain("trace", line) : null,
        };
    }

    private Answer Solve(
        ParseResult arguments,
        Terminal terminal,
        Problem problem,
        SolveOptions options,
        CancellationToken cancellation
    )
    {
        // A trace has the bounds too, and a redrawn line would run into it.
        var showsProgress = !arguments.GetValue(quiet) && !arguments.GetValue(trace);
        var hint = options.Horizon is null ? AnswerView.HintForLongSearch(problem) : null;
        using var progress = showsProgress ? new ProgressLine(terminal, hint) : null;
        var watched = options with { Progress = progress, DrawProgress = progress };
        Preparation.GiveWay();
        return problem.NearestCosts(watched, cancellation);
    }
}
