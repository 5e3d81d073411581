using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Retrocost.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns every failure into a message and an exit code.
/// </summary>
internal static class Commands
{
    private const string Purpose =
        "Retrocost finds the smallest change to the costs that makes a policy or plan optimal, and proves it.";

    public static Command Root() =>
        new("retrocost", Purpose)
        {
            new HelpOption { Recursive = true },
            new VersionOption(),
            new SolveCommand(),
            new FitCommand(),
            new ForwardCommand(),
            new VerifyCommand(),
            new ExportCommand(),
            new NewCommand(),
            new ServeCommand(),
        };

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        // Without this, a name that begins with @ would be taken for a file of arguments.
        var plainArguments = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var arguments = Root().Parse(args.Length == 0 ? ["--help"] : args, plainArguments);
        var asksForHelpOrVersion = arguments.Action is not (null or ParseErrorAction);
        if (asksForHelpOrVersion)
        {
            Usage.Show(arguments, terminal);
            return args.Length == 0 ? ExitCode.BadInput : ExitCode.Done;
        }

        if (Usage.Faults(arguments) is { Count: > 0 } faults)
        {
            Usage.Complain(faults, arguments, terminal);
            return ExitCode.BadInput;
        }

        var verb = (Verb)arguments.CommandResult.Command;
        return Guarded(() => verb.Run(arguments, terminal, cancellation), terminal);
    }

    public static int Guarded(Func<int> run, Terminal terminal)
    {
        try
        {
            return run();
        }
        catch (InputException exception)
        {
            foreach (var error in exception.Errors)
                terminal.Reject(error);
            return ExitCode.BadInput;
        }
        catch (UsageException exception)
        {
            terminal.Reject(exception.Message);
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException)
        {
            terminal.Complain("stopped", "interrupted before there was a result.");
            return ExitCode.Stopped;
        }
        catch (OutOfMemoryException)
        {
            terminal.Reject(OutOfMemory());
            return ExitCode.BadInput;
        }
        catch (Exception exception) when (IsFaultOfTheMachine(exception))
        {
            terminal.Reject(exception.Message);
            return ExitCode.BadInput;
        }
        catch (Exception exception)
        {
            terminal.Complain("stopped", OurOwnFault(exception));
            return ExitCode.Stopped;
        }
    }

    private static bool IsFaultOfTheMachine(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or DllNotFoundException;

    private static string OutOfMemory() =>
        $"the problem needs more than the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e6:N0} MB of memory here. "
        + "Make it smaller, or use a larger machine.";

    private static string OurOwnFault(Exception exception) =>
        "this is a fault in Retrocost itself, so please report it with your files: "
        + $"{exception.GetType().Name} in {exception.TargetSite?.DeclaringType?.Name}: {exception.Message}";
}
