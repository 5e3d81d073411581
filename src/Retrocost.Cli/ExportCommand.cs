using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class ExportCommand : ProblemVerb
{
    private readonly Argument<string> file;
    private readonly Option<string> horizon;

    public ExportCommand()
        : base(
            "export",
            "Write the inverse problem of the first N periods as MPS, for any other solver.",
            "retrocost export equipment --horizon 50 inverse.mps"
        )
    {
        file = Place("FILE", "The MPS file to write.");
        horizon = Flag<string>("--horizon", "The number of periods. A finite program needs none.", "N");
        AddSettings();
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var periods = arguments.Horizon(horizon);
        var path = arguments.GetRequiredValue(file);
        if (path.Length == 0)
            throw new UsageException("the file to write has no name.");

        var problem = Source(arguments, terminal).ReadForSolve(cancellation);
        InverseExport.WriteMps(problem, periods, path, cancellation);
        terminal.Say($"Wrote {path}.");
        return ExitCode.Done;
    }
}
