using System.CommandLine;
using Retrocost.Formats;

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

/// <summary>A command that reads a problem, and so takes every setting as a flag.</summary>
internal abstract class ProblemVerb : Verb
{
    private readonly Argument<string> path;
    private readonly Dictionary<string, Option> settings = [];

    protected ProblemVerb(string name, string description, string example)
        : base(name, description, example) =>
        path = Place("PROBLEM", "A problem.json or its folder, a workbook, a transitions table, or an MPS or LP file.");

    /// <summary>The folder to save in, if any. It is checked before the work, so that none is lost.</summary>
    /// <param name="arguments">The command line.</param>
    /// <param name="flag">The flag that names the folder.</param>
    /// <param name="check">One of the checks of <see cref="ResultFolder"/>.</param>
    protected string? Destination(ParseResult arguments, Option<string> flag, Action<string, string?> check)
    {
        var folder = arguments.GetValue(flag);
        if (folder is not null)
            check(folder, arguments.GetRequiredValue(path));
        return folder;
    }

    /// <summary>Called last by each command, so that its own flags lead its help.</summary>
    protected void AddSettings()
    {
        foreach (var setting in ProblemFile.Settings.Where(setting => setting.Key != "description"))
        {
            settings[setting.Key] = setting switch
            {
                { IsSwitch: true } => Flag<bool>(setting.Flag, setting.Meaning),
                { IsList: true } => Flag<string[]>(setting.Flag, setting.Meaning, setting.ValueName),
                _ => Flag<string>(setting.Flag, setting.Meaning, setting.ValueName),
            };
        }
    }

    /// <summary>The problem's path, and the settings that are given as flags.</summary>
    protected ProblemSource Source(ParseResult arguments, Terminal terminal) =>
        new(arguments.GetRequiredValue(path)) { Settings = Given(arguments), OnWarning = terminal.Warn };

    private Dictionary<string, string> Given(ParseResult arguments)
    {
        Dictionary<string, string> given = [];
        foreach (var (key, flag) in settings)
        {
            if (arguments.GetResult(flag) is { Implicit: false } result)
                given[key] =
                    result.Tokens.Count > 0 ? string.Join('\n', result.Tokens.Select(token => token.Value)) : "true";
        }

        return given;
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
