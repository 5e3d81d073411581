using System.CommandLine;

namespace Retrocost.Cli;

/// <summary>A command, and the example with which its help ends.</summary>
internal abstract class Verb(string name, string description, string example) : Command(name, description)
{
    public string Example { get; } = example;

    public abstract int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation);

    protected Option<T> Flag<T>(string name, string description, string? valueName = null)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        Add(option);
        return option;
    }

    protected Argument<string> Place(string name, string description, bool optional = false)
    {
        var argument = new Argument<string>(name)
        {
            Description = description,
            Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        Add(argument);
        return argument;
    }
}

internal static class ExitCode
{
    public const int Done = 0;
    public const int No = 1;
    public const int BadInput = 2;
    public const int Stopped = 3;
}

/// <summary>A flag or an argument cannot be used. The message says why, and what to do.</summary>
internal sealed class UsageException(string message) : Exception(message);
