using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class VerifyCommand : Verb
{
    private readonly Argument<string> folder;
    private readonly Option<bool> json;

    public VerifyCommand()
        : base(
            "verify",
            "Check a saved answer against its proof, or a saved fit against its log.",
            "retrocost verify answer"
        )
    {
        folder = Place("DIR", "A folder that `solve --out` or `fit --out` wrote.");
        json = Flag<bool>("--json", "Print the verdict as one JSON document.");
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        var verdict = AnswerFolder.Examine(FolderOf(arguments.GetRequiredValue(folder)));
        var view = new VerdictView(verdict);
        terminal.Print(view.WriteText, view.WriteJson, arguments.GetValue(json));
        return verdict.IsVerified ? ExitCode.Done : ExitCode.No;
    }

    private static string FolderOf(string path)
    {
        var namesTheResult = File.Exists(path) && Path.GetFileName(path) == ResultFolder.ResultName;
        return namesTheResult ? Path.GetDirectoryName(Path.GetFullPath(path))! : path;
    }
}
