using System.Diagnostics;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>
/// Shows the current bounds during long work: one redrawn line on a terminal, and plain lines elsewhere.
/// </summary>
/// <param name="terminal">Where to show them.</param>
/// <param name="hint">What to say once if the search proves long.</param>
internal sealed class ProgressLine(Terminal terminal, string? hint) : IProgress<HorizonBounds>, IDisposable
{
    private const string ClearLine = "\r\u001B[K";
    private const double LongSearchSeconds = 5;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly double secondsBetween = terminal.IsInteractive ? 0.1 : 2;
    private double dueAt = terminal.IsInteractive ? 0.5 : 1;
    private bool hasHinted;
    private bool isDrawn;

    public void Report(HorizonBounds value)
    {
        lock (clock)
        {
            var now = clock.Elapsed.TotalSeconds;
            if (now < dueAt)
                return;

            Clear();
            if (hint is not null && !hasHinted && now >= LongSearchSeconds)
            {
                terminal.Complain("hint", hint);
                hasHinted = true;
            }

            terminal.Error.Write($"{now:0.0} s, {Wording.Progress(value)}");
            if (!terminal.IsInteractive)
                terminal.Error.Write('\n');
            isDrawn = terminal.IsInteractive;
            dueAt = now + secondsBetween;
        }
    }

    public void Dispose() => Clear();

    private void Clear()
    {
        if (isDrawn)
            terminal.Error.Write(ClearLine);
        isDrawn = false;
    }
}
