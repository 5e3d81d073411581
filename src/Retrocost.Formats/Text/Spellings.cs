using System.Globalization;
using System.Text;
using Retrocost.Common;

namespace Retrocost.Formats.Text;

/// <summary>
/// Finds a known name as another file spells it: exactly if it can, and otherwise loosely if that leaves no doubt.
/// </summary>
/// <param name="names">The known names.</param>
/// <param name="respell">Evens out further differences before names are compared loosely.</param>
internal sealed class Spellings(Names names, Func<string, string>? respell = null)
{
    public const int Unknown = -1;
    public const int Ambiguous = -2;

    // A decimal holds 28 digits.
    private const int LongestNumber = 27;

    private readonly Dictionary<string, int> found = [];
    private Dictionary<string, int>? byKey;

    public Names Names { get; } = names;

    public static Spellings Of(IEnumerable<string> known)
    {
        var names = new Names();
        foreach (var name in known)
        {
            names.Add(name);
        }

        return new(names);
    }

    /// <summary>
    /// The same for names that differ only in case, spacing, Unicode form, or how a number is written.
    /// </summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (var letter in Normalise(name))
        {
            var isSpace = char.IsWhiteSpace(letter) || letter is '_' or '\0';
            if (letter is not ('\u200B' or '\uFEFF') && !(isSpace && key.Length > 0 && key[^1] == ' '))
            {
                key.Append(isSpace ? ' ' : char.ToLowerInvariant(letter));
            }
        }

        var text = key.ToString().Trim();
        var mayBeNumber = text is [(>= '0' and <= '9') or '-' or '+' or '.', ..] && text.Length <= LongestNumber;
        if (
            !mayBeNumber
            || !decimal.TryParse(
                text.Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var number
            )
        )
            return text;
        return number == 0 ? "0" : number.ToString("G29", CultureInfo.InvariantCulture);
    }

    /// <summary>Whether a cell says yes or no, or null if it says neither.</summary>
    public static bool? Truth(string cell) =>
        Key(cell) switch
        {
            "true" or "t" or "yes" or "y" or "1" or "wahr" => true,
            "false" or "f" or "no" or "n" or "0" or "falsch" => false,
            _ => null,
        };

    /// <summary>Letters and digits alone, in lower case: how headers, keys and keywords are compared.</summary>
    public static string Bare(string word)
    {
        var bare = new StringBuilder();
        foreach (var letter in Normalise(word))
        {
            if (char.IsLetterOrDigit(letter))
                bare.Append(char.ToLowerInvariant(letter));
        }

        return bare.ToString();
    }

    public static string Normalise(string text)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize(NormalizationForm.FormKC);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    /// <summary>The name's number, <see cref="Unknown"/> or <see cref="Ambiguous"/>.</summary>
    public int Find(ReadOnlySpan<char> name)
    {
        if (Names.Find(name) is >= 0 and var exact)
        {
            return exact;
        }

        if (!found.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number))
        {
            var text = name.ToString();
            number = FindLoosely(text);
            found[text] = number;
        }

        return number;
    }

    /// <summary>
    /// Like <see cref="Find"/>, for a matrix's header, where R puts an X before a name that is a number.
    /// </summary>
    public int FindHeader(string name)
    {
        var number = Find(name);
        return number == Unknown && name is ['X', >= '0' and <= '9', ..] ? Find(name.AsSpan(1)) : number;
    }

    /// <summary>Why a name was not found.</summary>
    public string Complaint(string noun, ReadOnlySpan<char> name)
    {
        var text = name.ToString();
        if (text.Length == 0)
            return $"the {noun} is empty.";
        if (Find(name) == Ambiguous)
        {
            var alike = Names
                .All.Where(known => LooseKey(known) == LooseKey(text))
                .Take(5)
                .Select(known => Words.Quote(known));
            return $"the {noun} {Words.Quote(name)} could be {string.Join(" or ", alike)}. Spell it exactly.";
        }

        var hint = Words.DidYouMean(text, Names.All);
        if (hint.Length == 0)
            hint = $" Known are {Words.List(Names.All.Select(known => Words.Quote(known)))}.";
        return $"unknown {noun} {Words.Quote(name)}.{hint}";
    }

    private int FindLoosely(string name)
    {
        if (Names.Find(name.Trim()) is >= 0 and var trimmed)
            return trimmed;
        byKey ??= ByKey();
        return byKey.GetValueOrDefault(LooseKey(name), Unknown);
    }

    private string LooseKey(string name) => Key(respell?.Invoke(name) ?? name);

    private Dictionary<string, int> ByKey()
    {
        Dictionary<string, int> keys = [];
        for (var number = 0; number < Names.Count; number++)
        {
            var key = LooseKey(Names[number]);
            keys[key] = keys.ContainsKey(key) ? Ambiguous : number;
        }

        return keys;
    }
}
