using System.CommandLine;
using Retrocost.Formats;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Summaries;

namespace Retrocost.Cli;

internal sealed class ForwardCommand : ProblemVerb
{
    private readonly Option<string> folder;
    private readonly Option<string> horizon;
    private readonly Option<bool> json;
    private readonly Option<string[]> values;

    public ForwardCommand()
        : base(
            "forward",
            "Solve the problem as it stands, and say whether the policy or plan is optimal.",
            "retrocost forward equipment"
        )
    {
        folder = Flag<string>(
            "--out",
            "Save the optimal policy or plan, the prices and the losses in this folder.",
            "DIR"
        );
        json = Flag<bool>("--json", "Print the result as one JSON document.");
        horizon = Flag<string>("--horizon", "Count nothing after period N.", "N");
        values = Flag<string[]>(
            "--set",
            "Give a parameter another value, to ask what if. It may be repeated.",
            "PARAMETER=VALUE"
        );
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var periods = arguments.Horizon(horizon);
        var target = Destination(arguments, folder, ForwardJson.FileName);
        var changes = arguments.Assignments(values);
        var stated = Read(arguments, terminal, Purpose.Forward);
        var problem = changes.Aggregate(stated, (changed, change) => changed.WithParameter(change.Name, change.Value));
        var result = problem.Forward(periods, cancellation);
        if (target is not null)
            AnswerFolder.Write(problem, result, target);
        if (arguments.GetValue(json))
            ForwardJson.Write(terminal.Output, problem, result);
        else if (result.Shares.Count > 0)
            terminal.Show(
                new NoisyText(
                    problem,
                    result,
                    changes.Count > 0 ? stated.Forward(periods, cancellation) : null
                ).Passages()
            );
        else
            terminal.Show(new ForwardText(problem, result, judgesAllTime: periods is null).Passages());

        return result.Status == ForwardStatus.Optimal ? ExitCode.Done : ExitCode.No;
    }
}
