using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Retrocost.Cli;

/// <summary>Connects the commands to the process: its streams, its signals and its spare core.</summary>
internal static class Program
{
    // SIGXFSZ, on Linux and macOS alike.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // The versions that .NET looks for.
    private const int OldestIcu = 60;
    private const int NewestIcu = 90;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static int Main(string[] args)
    {
        if (OperatingSystem.IsLinux() && !HasIcu())
            AppContext.SetSwitch("System.Globalization.Invariant", true);

        Preparation.StartFor(args);
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = Encoding.UTF8;

        using var interruption = new Interruption();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, interruption.Handle);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, interruption.Handle);

        // Past a limit on the size of files, the write should fail and be reported, not end the process.
        using var onFileTooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        return Run(args, Console.OpenStandardOutput, Console.OpenStandardError, interruption.Token);
    }

    /// <summary>A result that could not be written is an error. Messages that cannot be written are dropped.</summary>
    public static int Run(string[] args, Func<Stream> openOutput, Func<Stream> openError, CancellationToken stop)
    {
        using var outputStream = new StandardStream(openOutput);
        using var output = new StreamWriter(outputStream, Utf8, bufferSize: 1 << 15);
        using var error = new StreamWriter(new StandardStream(openError), Utf8) { AutoFlush = true };
        var terminal = new Terminal(output, error, isInteractive: !Console.IsErrorRedirected);
        var code = Commands.Run(args, terminal, stop);
        output.Flush();
        if (outputStream.Fault is not { } fault)
            return code;

        terminal.Complain("error", $"standard output cannot be written: {fault}.");
        return ExitCode.BadInput;
    }

    /// <summary>
    /// Without ICU, as in a slim container, .NET refuses to start unless it is told to do without. We need it only to
    /// match names that Unicode spells in two ways.
    /// </summary>
    private static bool HasIcu()
    {
        for (var version = NewestIcu; version >= OldestIcu; version--)
        {
            var library = "libicui18n.so." + version.ToString(provider: null);
            if (NativeLibrary.TryLoad(library, out _))
                return true;
        }

        return false;
    }

    /// <summary>The first Ctrl-C asks the work to stop with what it has. A second one ends the process.</summary>
    private sealed class Interruption : IDisposable
    {
        // Tools such as timeout signal the process and then its whole group, which is one request and not two.
        private const long SameRequestMilliseconds = 300;

        private readonly CancellationTokenSource source = new();
        private long firstAt;

        public CancellationToken Token => source.Token;

        public void Handle(PosixSignalContext signal)
        {
            var isFirst = Interlocked.CompareExchange(ref firstAt, Environment.TickCount64, 0) == 0;
            if (isFirst)
                source.Cancel();

            var belongsToFirstRequest = Environment.TickCount64 - firstAt < SameRequestMilliseconds;
            signal.Cancel = belongsToFirstRequest;
        }

        public void Dispose() => source.Dispose();
    }
}

/// <summary>Gets the code of a command ready on another thread, while the first reads arguments and files.</summary>
internal static class Preparation
{
    private static readonly CancellationTokenSource CoreIsNeeded = new();

    public static void StartFor(string[] arguments)
    {
        ThreadStart? work = arguments switch
        {
            ["solve" or "serve", ..] => () => WarmUp.ForSolve(CoreIsNeeded.Token),
            ["fit", ..] => WarmUp.ForFit,
            _ => null,
        };
        if (work is not null && Environment.ProcessorCount > 1)
            new Thread(work) { IsBackground = true }.Start();
    }

    /// <summary>Leaves out whatever would only compete with the work that now begins.</summary>
    public static void GiveWay() => CoreIsNeeded.Cancel();
}
