using Retrocost.Common;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Manifests;

/// <summary>
/// A problem's settings as text, each with where it was given. Reading one reports a bad value at that place.
/// </summary>
internal sealed class Manifest(string path, ReadContext context)
{
    public const string FileName = "problem.json";

    private readonly Dictionary<string, Entry> entries = [];
    private readonly Dictionary<string, TableSource> madeTables = [];

    /// <summary>The file that the user named.</summary>
    public string Path { get; } = path;

    /// <summary>The workbook whose sheets are the tables, if the problem is one.</summary>
    public Workbook? Workbook { get; set; }

    public bool Has(string key) => entries.ContainsKey(key);

    /// <summary>Sets a key from a file, or from a flag if <paramref name="file"/> is null. A flag wins.</summary>
    public void Set(string key, string value, string? file, int line)
    {
        if (Setting.Find(key) is not { } setting)
        {
            context.Diagnostics.Error(file, line, $"unknown key {Words.Quote(key)}.{AdviceOnUnknown(key)}");
            return;
        }

        var earlier = entries.GetValueOrDefault(setting.Key);
        if (file is not null && earlier is not null && earlier.Value != value && setting.Key != "description")
        {
            var complaint = $"{setting.Key} is set twice, here and on line {earlier.Line}. Keep one.";
            context.Diagnostics.Error(file, line, complaint);
            return;
        }

        entries[setting.Key] = new(setting, value, file, line);
    }

    /// <summary>Gives a key a table that was made from something else.</summary>
    public void SetTable(string key, TableSource table)
    {
        madeTables[key] = table;
        entries.TryAdd(key, new(Setting.Find(key)!, table.Name, Path, 0));
    }

    public void Remove(string key) => entries.Remove(key);

    /// <summary>Whether the key names a file of some kind, of which no table has been made yet.</summary>
    public bool NamesFile(string key, Func<string, bool> isOfKind) =>
        !madeTables.ContainsKey(key) && Text(key)?.Trim() is { } name && isOfKind(name);

    public string? Text(string key) => entries.GetValueOrDefault(key)?.Value;

    /// <summary>The names that a key lists, between commas or on lines of their own.</summary>
    public string[] List(string key) =>
        Text(key)?.Split([',', ';', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        ?? [];

    /// <summary>One of the setting's choices, in any letter case.</summary>
    public string? Choice(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
        {
            return null;
        }

        var choices = entry.Setting.Choices;
        var word = entry.Value.Trim() switch
        {
            "." => "point",
            "," => "comma",
            var other => Spellings.Bare(other),
        };
        if (choices.Contains(word))
        {
            return word;
        }

        var allowed = string.Join(" or ", choices.Select(choice => Words.Quote(choice)));
        Error(key, $"{key} is {Words.Quote(entry.Value)}, but must be {allowed}.{Words.DidYouMean(word, choices)}");
        return null;
    }

    /// <summary>The key's number, or null if it is not set or does not pass the rule.</summary>
    public double? Number(string key, Func<string, double, string?> rule)
    {
        if (Text(key) is not { } text)
        {
            return null;
        }

        string? complaint;
        if (!PrintedNumber.TryParse(text.Trim(), out var number, out _))
        {
            complaint = $"{key} is {Words.Quote(text)}, which is not a number.";
        }
        else if (number is { IsAmbiguous: true, Mark: ',' })
        {
            complaint =
                $"{key} is {Words.Quote(text)}, which could have decimals or thousands. Write it without the comma.";
        }
        else
        {
            complaint = rule(key, number.Value);
        }

        Error(key, complaint);
        return complaint is null ? number.Value : null;
    }

    public bool Switch(string key)
    {
        var word = Spellings.Bare(Text(key) ?? "false");
        if (word is "true" or "yes" or "1")
        {
            return true;
        }

        if (word is not ("false" or "no" or "0"))
        {
            Error(key, $"{key} is {Words.Quote(Text(key))}, but must be true or false.");
        }

        return false;
    }

    /// <summary>The file that a key names, relative to the manifest and as Windows would find it.</summary>
    public string? File(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
        {
            return null;
        }

        var name = entry.Value.Trim();
        if (name.Length == 0 || name.Contains('\0'))
        {
            throw new InputException(entry.File, entry.Line, $"{key} must name a file.");
        }

        var folder = entry.IsFlag ? "" : System.IO.Path.GetDirectoryName(Path) ?? "";
        var file = FileSearch.Combine(folder, name);
        if (FileSearch.Find(file) is { } found)
        {
            return found;
        }

        var who = entry.IsFlag ? entry.Setting.Flag : key;
        var complaint = $"{who} names '{file}', which does not exist.{FileSearch.Hint(file)}";
        throw new InputException(entry.File, entry.Line, complaint);
    }

    /// <summary>A workbook's sheet, or a file.</summary>
    public TableSource? Table(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
        {
            return null;
        }

        if (madeTables.TryGetValue(key, out var made))
            return made;
        var sheet = entry.IsFlag ? null : Workbook?.Sheet(entry.Value);
        return sheet ?? TableSource.OfFile(File(key)!, key, context);
    }

    /// <summary>Reports a complaint, if there is one, where the key was given.</summary>
    public void Error(string key, string? complaint)
    {
        if (complaint is null)
        {
            return;
        }

        if (entries.TryGetValue(key, out var entry))
        {
            context.Diagnostics.Error(entry.File ?? entry.Setting.Flag, entry.Line, complaint);
        }
        else
        {
            context.Diagnostics.Error(Path, 0, complaint);
        }
    }

    public void Require(string key, string what)
    {
        if (!Has(key))
        {
            var flag = Setting.Find(key)!.Flag;
            Error(key, $"{key} is missing: {what}. Set it in the problem's settings, or give {flag}.");
        }
    }

    /// <summary>Reports the keys that mean nothing for this kind of model.</summary>
    public void Restrict(Kinds kind)
    {
        foreach (var (setting, value, _, _) in entries.Values)
        {
            var isOff = Spellings.Bare(value) is "none" or "false" or "sum";
            if (!setting.Kinds.HasFlag(kind) && !isOff)
            {
                Error(setting.Key, DoesNotApply(setting, kind));
            }
        }
    }

    private static string DoesNotApply(Setting setting, Kinds kind)
    {
        var model = kind switch
        {
            Kinds.Process => "a decision process",
            Kinds.Finite => "a finite program",
            _ => "a staged program",
        };
        var advice =
            kind == Kinds.Finite && setting.Kinds.HasFlag(Kinds.Staged)
                ? " For a program with periods, set kind to 'staged' and give a discount."
                : "";
        return $"{setting.Key} does not apply to {model}.{advice}";
    }

    private static string AdviceOnUnknown(string key)
    {
        if (Spellings.Bare(key) is "horizon")
        {
            return " For a process that ends, set until to the label of its last period. "
                + "For a lower bound from the first periods alone, give --horizon as a flag.";
        }

        if (Spellings.Bare(key) is "tolerance" or "engine" or "timelimit" or "threads")
        {
            return " It says how to solve, not what, so give it as a flag.";
        }

        var hint = Words.DidYouMean(key, Setting.All.Select(known => known.Key));
        return hint.Length > 0 ? hint : " `retrocost solve --help` lists the settings.";
    }

    private sealed record Entry(Setting Setting, string Value, string? File, int Line)
    {
        public bool IsFlag => File is null;
    }
}
