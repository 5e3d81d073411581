using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class ForwardCommand : ProblemVerb
{
    private readonly Option<string> folder;
    private readonly Option<string> horizon;
    private readonly Option<bool> json;
    private readonly Option<string> timeLimit;
    private readonly Option<string[]> values;
    private readonly Option<string[]> without;
    private readonly Option<string> over;

    public ForwardCommand()
        : base(
            "forward",
            "Solve the problem as it stands and judge its policy or plan, or ask what if of a fitted folder.",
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
        timeLimit = Flag<string>("--time-limit", "Stop after this long.", "SECONDS");
        values = Flag<string[]>(
            "--set",
            "Give a parameter another value, to ask what if. It may be repeated.",
            "PARAMETER=VALUE"
        );
        without = Flag<string[]>("--without", "Take an action away, to ask what if. It may be repeated.", "ACTION");
        over = Flag<string>(
            "--over",
            "Under noise, the decisions that each action's share is of. Default start.",
            FlagValues.Choices<SharesOver>()
        );
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var scenario = new Scenario
        {
            Horizon = arguments.Horizon(horizon),
            Values = arguments.Assignments(values).ToDictionary(),
            Without = arguments.GetValue(without) ?? [],
            Over = arguments.Choice<SharesOver>(over) ?? SharesOver.Start,
        };
        var limit = arguments.Seconds(timeLimit);
        var target = Destination(arguments, folder, ResultFolder.CheckForForward);
        var view = ForwardView.Solve(Source(arguments, terminal), scenario, limit, cancellation);
        terminal.Deliver(view, target, arguments.GetValue(json));
        return view.Result.Status switch
        {
            ForwardStatus.Optimal => ExitCode.Done,
            ForwardStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.No,
        };
    }
}
