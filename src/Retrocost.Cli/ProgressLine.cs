using System.Diagnostics;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>
/// Shows the current bounds during long work: one redrawn line on a terminal, and plain lines elsewhere.
/// </summary>
/// <param name="terminal">Where to show them.</param>
/// <param name="hint">What to say once if the search proves long.</param>
internal sealed class ProgressLine(Terminal terminal, string? hint)
    : IProgress<HorizonBounds>,
        IProgress<DrawProgress>,
        IDisposable
{
    private const string ClearLine = "\r\u001B[K";
    private const double LongSearchSeconds = 5;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly double secondsBetween = terminal.IsInteractive ? 0.1 : 2;
    private double dueAt = terminal.IsInteractive ? 0.5 : 1;
    private bool hasHinted;
    private bool isDrawn;

    public void Report(HorizonBounds value) => Show(MessageText.Progress(value), hint);

    public void Report(DrawProgress value) => Show($"{value.Done} of {value.Total} draws solved", advice: null);

    public void Dispose() => Clear();

    private void Show(string progress, string? advice)
    {
        lock (clock)
        {
            var now = clock.Elapsed.TotalSeconds;
            if (now < dueAt)
                return;

            Clear();
            if (advice is not null && !hasHinted && now >= LongSearchSeconds)
            {
                terminal.Complain("hint", advice);
                hasHinted = true;
            }

            terminal.Error.Write($"{now:0.0} s, {progress}");
            if (!terminal.IsInteractive)
                terminal.Error.Write('\n');
            isDrawn = terminal.IsInteractive;
            dueAt = now + secondsBetween;
        }
    }

    private void Clear()
    {
        if (isDrawn)
            terminal.Error.Write(ClearLine);
        isDrawn = false;
    }
}
