using System.CommandLine;
using Retrocost.Formats;

namespace Retrocost.Cli;

internal sealed class NewCommand : Verb
{
    private readonly Argument<string> example;
    private readonly Argument<string> folder;
    private readonly Option<bool> xlsx;

    public NewCommand()
        : base("new", "List the examples, or write one out to start from.", "retrocost new equipment my-fleet --xlsx")
    {
        example = Place("EXAMPLE", "The example's name. Leave it out to see them all.", optional: true);
        folder = Place("DIR", "Where to write it. By default, a folder of the example's name.", optional: true);
        xlsx = Flag<bool>("--xlsx", "Write one Excel workbook instead of text files.");
    }

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments.GetValue(example) is not { } name)
        {
            List(terminal);
            return ExitCode.Done;
        }

        var target = arguments.GetValue(folder) is { Length: > 0 } given ? given : name;
        var chosen = BuiltInExample.Named(name);
        var written = chosen.Write(target, asWorkbook: arguments.GetValue(xlsx));
        var quoted = target.Contains(' ') ? $"\"{target}\"" : target;
        terminal.Say($"Wrote {Wording.List(written)} in {target}. Next:");
        terminal.Say($"retrocost {chosen.Command} {quoted} --out answer", indent: 2);
        return ExitCode.Done;
    }

    private static void List(Terminal terminal)
    {
        terminal.Say("Examples. Write one out with `retrocost new NAME`, and add --xlsx for a workbook.");
        foreach (var example in BuiltInExample.All())
        {
            terminal.Say();
            terminal.Say(example.Name, indent: 2);
            terminal.Say(example.Description, indent: 6);
        }
    }
}
