using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Retrocost.Cli;

WarmUp.StartFor(args);

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = Encoding.UTF8;
}

using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), bufferSize: 1 << 15);
using var error = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
using var interruption = new Interruption();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, interruption.Handle);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, interruption.Handle);
return Commands.Run(args, new Terminal(output, error, isInteractive: !Console.IsErrorRedirected), interruption.Token);
