namespace Retrocost.Models;

/// <summary>Numbers names in the order in which they first appear.</summary>
internal sealed class Names
{
    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);
    private readonly List<string> names = [];

    public int Count => names.Count;

    public IReadOnlyList<string> All => names;

    public string this[int number] => names[number];

    public int Add(ReadOnlySpan<char> name)
    {
        var number = Find(name);
        if (number < 0)
        {
            names.Add(name.ToString());
            numbers[names[^1]] = number = names.Count - 1;
        }

        return number;
    }

    /// <summary>The name's number, or −1.</summary>
    public int Find(ReadOnlySpan<char> name) => numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number) ? number : -1;
}
