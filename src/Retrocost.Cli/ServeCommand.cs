using System.Collections.Concurrent;
using System.CommandLine;
using System.Text;
using System.Text.Json;
using Retrocost.Formats;

namespace Retrocost.Cli;

/// <summary>
/// Stays alive for the Python package, and runs the other commands for it. Each line of standard input is a request in
/// JSON, which <see cref="Replies"/> answers. The two come in one wheel, so this is no public interface.
/// </summary>
internal sealed class ServeCommand : Verb
{
    private const long MostIdleBytes = 200_000_000;

    public ServeCommand()
        : base("serve", "Run commands for the Python package, until standard input ends.", "retrocost serve") =>
        Hidden = true;

    public override int Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation)
    {
        using BlockingCollection<Request> requests = [];
        new Thread(() => Listen(requests)) { IsBackground = true }.Start();
        using var output = Console.OpenStandardOutput();
        var home = Path.GetPathRoot(AppContext.BaseDirectory)!;
        foreach (var request in requests.GetConsumingEnumerable(cancellation))
        {
            var replies = new Replies(output);
            var client = new ClientTerminal(replies, isInteractive: request.Has("interactive"));
            var code = Commands.Guarded(() => Answer(request, client, replies), client);

            // Windows cannot remove a folder in which a process stands.
            Directory.SetCurrentDirectory(home);
            replies.Send("text", client.Output.ToString()!);
            replies.Send("exit", json => json.WriteNumberValue(code));
            GiveMemoryBack();
        }

        return ExitCode.Done;
    }

    /// <summary>Reads on while a request is at work, so as to hear "stop", and the end of the parent.</summary>
    private static void Listen(BlockingCollection<Request> requests)
    {
        using var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
        Request? latest = null;
        while (input.ReadLine() is { } line && Request.Parse(line) is { } request)
        {
            if (request.Kind == "stop")
            {
                latest?.Stop.Cancel();
            }
            else
            {
                latest = request;
                requests.Add(request);
            }
        }

        Environment.Exit(ExitCode.Done);
    }

    private static int Answer(Request request, Terminal client, Replies replies)
    {
        if (request.Has("folder"))
            Directory.SetCurrentDirectory(request.Text("folder"));

        switch (request.Kind)
        {
            case "run":
                return Commands.Run(request.Texts("arguments"), client, request.Stop.Token);
            case "flags":
                replies.Send("data", WriteFlags);
                break;
            case "locate":
                var stated = Locate(request, client);
                replies.Send("data", json => WriteStated(json, stated));
                break;
            case "copy":
                ResultFolder.Copy(request.Text("source"), request.Text("target"));
                break;
            case "charts":
                client.Output.Write(ResultFolder.ChartScript);
                break;
            default:
                throw new UsageException($"unknown request {MessageText.Quote(request.Kind)}.");
        }

        return ExitCode.Done;
    }

    private static ProblemSource Locate(Request request, Terminal client)
    {
        var replaced = request.Texts("replaced").ToDictionary(key => key, _ => "");
        return new ProblemSource(request.Text("path")) { Settings = replaced, OnWarning = client.Warn }.Resolve();
    }

    private static void WriteStated(Utf8JsonWriter json, ProblemSource stated)
    {
        json.WriteStartObject();
        json.WriteString("path", stated.Path);
        json.WriteStartObject("settings");
        foreach (var (key, value) in stated.Settings)
            json.WriteString(key, value);
        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <summary>The flags of each command, as they are declared, so that Python needs no list of its own.</summary>
    private static void WriteFlags(Utf8JsonWriter json)
    {
        var keys = ProblemFile.Settings.ToDictionary(setting => setting.Flag, setting => setting.Key);
        json.WriteStartObject();
        foreach (var command in Commands.Root().Subcommands)
        {
            json.WriteStartArray(command.Name);
            foreach (var option in command.Options)
            {
                json.WriteStartObject();
                json.WriteString("flag", option.Name);
                json.WriteString("setting", keys.GetValueOrDefault(option.Name));
                json.WriteString("value", option.HelpName);
                json.WriteBoolean("repeats", option.ValueType.IsArray);
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }
        json.WriteEndObject();
    }

    /// <summary>A notebook may stay open for days, and should not hold the memory of its largest solve.</summary>
    private static void GiveMemoryBack()
    {
        if (GC.GetGCMemoryInfo().TotalCommittedBytes > MostIdleBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private sealed class Request(JsonElement fields)
    {
        public string Kind { get; } = fields.GetProperty("do").GetString() ?? "";

        public CancellationTokenSource Stop { get; } = new();

        /// <summary>Null for a line that is no request, as when the parent was killed while it wrote.</summary>
        public static Request? Parse(string line)
        {
            try
            {
                return new(JsonElement.Parse(line));
            }
            catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException)
            {
                return null;
            }
        }

        public bool Has(string name) =>
            fields.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.False;

        public string Text(string name) => fields.GetProperty(name).GetString()!;

        public string[] Texts(string name) =>
            [.. fields.GetProperty(name).EnumerateArray().Select(item => item.GetString()!)];
    }
}
