using Retrocost.Common;
using Retrocost.Formats.Programs;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// Reads one of an answer's own tables by its exact headers, and reports what is false in it by line.
/// </summary>
internal sealed class SavedTable : IDisposable
{
    /// <summary>A spreadsheet that saves a table again keeps 15 digits.</summary>
    public const double Resaved = 1e-14;

    private const int MostClashes = 3;

    private static readonly string[] NumberColumns = "old new change changes share old_loss loss limit needed".Split(
        ' '
    );

    private readonly string fileName;
    private readonly Places places;
    private readonly Findings findings;
    private readonly ReadContext context = new() { DecimalMark = '.', IsSaved = true };
    private readonly Dictionary<string, Role> roles = [];
    private readonly Table table;

    /// <param name="path">The file.</param>
    /// <param name="places">The model's places.</param>
    /// <param name="required">The columns that it must have. The parts of a state are read too, if it has them.</param>
    /// <param name="optional">Those that it may have.</param>
    /// <param name="findings">Where faults go.</param>
    public SavedTable(string path, Places places, string[] required, string[] optional, Findings findings)
    {
        fileName = Path.GetFileName(path);
        this.places = places;
        this.findings = findings;
        var others = optional.Concat(places.Parts.Headers).Except(required);
        var shape = new TableShape([.. required.Select(RoleOf)], [.. others.Select(RoleOf)]);
        table = new(TableSource.OfFile(path, Path.GetFileNameWithoutExtension(path), context), shape, context);
    }

    /// <summary>The current row's cell, which is empty where the table has no such column.</summary>
    public string this[string column] => Has(column) ? table[table.Header[roles[column]]].ToString() : "";

    /// <summary>The columns that say where a row belongs, without the parts of the state.</summary>
    public static string[] PlaceColumns(Places places) => [.. places.WrittenHeader(true).Except(places.Parts.Headers)];

    /// <summary>Such as "'cut' in 'old' (2027)".</summary>
    public static string Describe(Place place)
    {
        if (place.Name == "")
            return Words.Quote(place.When);
        var name = Words.Decision(place.Name, place.Action == "" ? null : place.Action);
        return place.When == "" ? name : $"{name} ({place.When})";
    }

    public bool Has(string column) => roles.TryGetValue(column, out var role) && table.Header[role] >= 0;

    /// <summary>Goes to the next row, unless there is none or enough faults have been found.</summary>
    public bool Next()
    {
        if (!findings.IsFull && table.Next())
            return true;
        context.Diagnostics.ThrowIfAny();
        return false;
    }

    public double Number(string column) => table.Number(table.Header[roles[column]], column);

    /// <summary>The row's place, whose parts must be those of its state. What a model does not have is empty.</summary>
    public Place ReadPlace()
    {
        var name = this[places.NameHeader];
        foreach (var (header, value) in places.Parts.Headers.Zip(places.Parts.Of(name)))
        {
            if (Has(header) && this[header] != value)
                Fail($"{header} is {Words.Quote(this[header])}, but the state is {Words.Quote(name)}.");
        }

        return new(this["period"] + this["case"], name, this["action"]);
    }

    /// <summary>
    /// The places that a listed one may mean, the likeliest first. Its names are the user's own, and may be spelled
    /// otherwise in the folder's problem.
    /// </summary>
    public static IEnumerable<Place> Readings(Place listed) =>
        from name in Spellings(listed.Name)
        from action in Spellings(listed.Action ?? "")
        select new Place(listed.When, name, action);

    /// <summary>Requires a number to be the proven one, to within some leeway beside what saving may cost.</summary>
    public void Require(string column, double proven, double leeway)
    {
        var agrees = Math.Abs(Number(column) - proven) <= leeway + (Resaved * Math.Abs(proven));
        if (!agrees)
            Fail($"{column} is {this[column]}, but the proof is for {Words.Number(proven, 15)}.");
    }

    public void RequireRepeats(bool repeats)
    {
        var word = repeats ? "yes" : "no";
        if (Has("repeats") && this["repeats"] != word)
            Fail($"repeats is {Words.Quote(this["repeats"])}, but should be {word}.");
    }

    public void Fail(string fault) => findings.Fail($"{fileName}:{table.Line}: {fault}");

    public void Dispose() => table.Dispose();

    private static IEnumerable<string> Spellings(string name)
    {
        yield return name;

        // Version 0.1 put an apostrophe before a name such as =1+1 in changes.csv alone.
        if (name is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..])
            yield return name[1..];

        foreach (var portable in WrittenNames.StandInsFor(name).Take(MostClashes))
            yield return portable;
    }

    private Role RoleOf(string column) => roles[column] = new(column, "", NumberColumns.Contains(column));
}
