using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>Help, and what is wrong with a command line.</summary>
internal static class Usage
{
    private const string FirstExample = "retrocost new equipment && retrocost solve equipment --out answer";

    /// <summary>Shows the version, or help that opens with what the command does and ends with an example.</summary>
    public static void Show(ParseResult arguments, Terminal terminal)
    {
        var command = arguments.CommandResult.Command;
        using var written = new StringWriter { NewLine = "\n" };
        arguments.Invoke(new InvocationConfiguration { Output = written, Error = terminal.Error });
        var text = written.ToString();
        if (arguments.Action is not HelpAction)
        {
            terminal.Output.Write(text);
            return;
        }

        var afterDescription = text.IndexOf("\n\n", StringComparison.Ordinal) + 1;
        terminal.Say(command.Description!);
        terminal.Output.Write(text[afterDescription..]);
        terminal.Output.Write($"Example:\n  {(command as Verb)?.Example ?? FirstExample}\n");
    }

    public static List<string> Faults(ParseResult arguments)
    {
        var command = arguments.CommandResult.Command;
        if (UnknownWord(arguments) is { } unknown)
            return [Unknown(unknown, command)];
        if (arguments.CommandResult.Children.OfType<OptionResult>().FirstOrDefault(TakesFlagForValue) is { } option)
            return [LacksValue(option)];
        if (arguments.Errors.Count == 0 && command is not Verb)
            return ["name a command."];
        return [.. arguments.Errors.Select(error => error.Message)];
    }

    public static void Complain(List<string> faults, ParseResult arguments, Terminal terminal)
    {
        foreach (var fault in faults)
            terminal.Reject(fault);
        var verb = arguments.CommandResult.Command is Verb command ? $"{command.Name} " : "";
        terminal.Error.Write($"See `retrocost {verb}--help`.\n");
    }

    /// <summary>An unknown command, or an unknown flag, which the parser would take for a file's name.</summary>
    private static string? UnknownWord(ParseResult arguments)
    {
        if (arguments.CommandResult.Command is not Verb)
            return arguments.UnmatchedTokens.ElementAtOrDefault(0);

        var words = arguments.CommandResult.Tokens.Select(token => token.Value).Concat(arguments.UnmatchedTokens);
        return words.FirstOrDefault(IsFlag);
    }

    private static bool IsFlag(string word) => word is ['-', '-', _, ..];

    private static bool TakesFlagForValue(OptionResult option) => option.Tokens.Any(token => IsFlag(token.Value));

    private static string Unknown(string word, Command command)
    {
        var flags = command.Options.Select(option => option.Name);
        var commands = command.Subcommands.Where(verb => !verb.Hidden).Select(verb => verb.Name);
        var kind = word.StartsWith('-') ? "flag" : "command";
        return $"unknown {kind} {MessageText.Quote(word)}.{MessageText.DidYouMean(word, flags.Concat(commands))}";
    }

    private static string LacksValue(OptionResult option)
    {
        var flag = option.Tokens.First(token => IsFlag(token.Value)).Value;
        var name = option.Option.Name;
        return $"{name} needs a value, but the flag {MessageText.Quote(flag)} follows it. "
            + $"Write {name} {option.Option.HelpName} {flag}.";
    }
}
