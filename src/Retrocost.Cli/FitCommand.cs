using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class FitCommand : ProblemVerb
{
    private readonly Option<string> folder;
    private readonly Option<bool> json;

    public FitCommand()
        : base(
            "fit",
            "Estimate the parameters under which a log of decisions is most likely.",
            "retrocost fit fleet --out fitted"
        )
    {
        folder = Flag<string>("--out", "Save the estimates, the fitted problem and a report in this folder.", "DIR");
        json = Flag<bool>("--json", "Print the result as one JSON document.");
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var target = Destination(arguments, folder, ResultFolder.CheckForAnswer);
        var fit = Source(arguments, terminal).Fit(cancellation);
        terminal.Warn(fit.CodedWarnings);
        terminal.Deliver(new FitView(fit), target, arguments.GetValue(json));

        foreach (var message in fit.Diagnosis)
            terminal.Complain(FlagValues.Word(fit.Status), message);
        return fit.Status switch
        {
            FitStatus.Optimal => ExitCode.Done,
            FitStatus.Stopped => ExitCode.Stopped,
            _ => ExitCode.No,
        };
    }
}
