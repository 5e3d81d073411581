using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Tables;

namespace Retrocost.Formats.Answers;

/// <summary>A table of an answer, and how to write it.</summary>
internal sealed record AnswerTable(string FileName, Action<TextWriter> Write);

/// <summary>The tables of an answer that people open in a spreadsheet.</summary>
internal sealed class AnswerTables(Digest digest)
{
    public const string Changes = "changes.csv";
    public const string Losses = "losses.csv";
    public const string Sums = "sums.csv";
    public const string Draws = "draws.csv";
    public const string Easing = "easing.csv";

    private readonly Answer answer = digest.Answer;

    public IEnumerable<AnswerTable> All()
    {
        yield return new(Changes, WriteChanges);
        if (answer.Loss is not null)
            yield return new(Losses, WriteLosses);
        if (digest.HasOwnFacets)
            yield return new(Sums, WriteSums);
        if (digest.DrawResults is { } draws)
            yield return new(Draws, output => WriteDraws(output, draws));
        if (answer.Status == SolveStatus.Infeasible)
            yield return new(Easing, WriteEasings);
    }

    private void WriteChanges(TextWriter output)
    {
        using var table = Open(output, "old", "new", "change", "share", "repeats", "why");
        foreach (var change in answer.Changes)
        {
            var row = table.Row(change.Period, change.Name, change.Action);
            row.Number(change.Old).Number(change.New).Number(change.Change).Number(change.Share);
            row.Text(PlacedCsv.YesNo(change.Repeats)).Text(change.Why).End();
        }
    }

    private void WriteLosses(TextWriter output)
    {
        var rows = LossRow
            .Listed(digest.LossParts, digest.Places)
            .Where(row => row.Loss > 0)
            .OrderByDescending(row => row.Loss);
        var hasCases = digest.Places.HasCases;
        string[] place = hasCases ? ["case"] : digest.Places.WrittenHeader(showsAction: true);
        using var table = new CsvWriter(output, [.. place, "better", "old_loss", "loss", hasCases ? null : "repeats"]);
        foreach (var row in rows)
        {
            string[] cells = hasCases ? [row.Place.When] : digest.Places.Written(row.Place, showsAction: true);
            Array.ForEach(cells, cell => table.Text(cell));
            table
                .Text(row.Better)
                .Number(row.OldLoss)
                .Number(row.Loss)
                .Text(hasCases ? null : PlacedCsv.YesNo(row.Repeats))
                .End();
        }
    }

    private void WriteSums(TextWriter output)
    {
        var (facets, tallies) = digest.Breakdown!;
        string[] losses = digest.AllowsLoss ? ["old_loss", "loss"] : [];
        using var table = new CsvWriter(
            output,
            [.. facets.Select(digest.Places.WrittenHeader), "changes", "change", "share", .. losses]
        );
        foreach (var tally in tallies)
        {
            Array.ForEach(tally.Levels, level => table.Text(level));
            table
                .Number(tally.Changes.Count)
                .Number(tally.Changes.Sum())
                .Number(digest.HasParameters ? null : tally.Share);
            table.Number(tally.OldLoss, digest.AllowsLoss).Number(tally.Loss, digest.AllowsLoss).End();
        }
    }

    private void WriteDraws(TextWriter output, DrawResults draws)
    {
        string[] own = ["draw", "status", "distance", "old_loss", "loss"];
        var parameters = answer.Parameters.Select(parameter => parameter.Name).ToList();
        using var table = new CsvWriter(
            output,
            [.. own, .. parameters.Select(name => own.Contains(name) ? $"parameter_{name}" : name)]
        );
        foreach (var draw in draws.All)
        {
            table
                .Text(draw.Name)
                .Text(Json.Word(draw.Status))
                .Number(draw.Distance)
                .Number(draw.OldLoss)
                .Number(draw.Loss);
            foreach (var name in parameters)
                table.Number(draw.Parameters.TryGetValue(name, out var value) ? value : null);
            table.End();
        }
    }

    private void WriteEasings(TextWriter output)
    {
        using var table = Open(output, "limit", "needed", "repeats", "why");
        foreach (var easing in answer.Easings)
        {
            var row = table.Row(easing.Period, easing.Name, easing.Action);
            row.Number(easing.Limit).Number(easing.Needed).Text(PlacedCsv.YesNo(easing.Repeats)).Text(easing.Why).End();
        }
    }

    private PlacedCsv Open(TextWriter output, params string[] columns) =>
        new(output, digest.Places, showsAction: true, columns);
}

/// <summary>Writes a table whose rows begin with their place.</summary>
/// <param name="output">Where to. It is closed with the table.</param>
/// <param name="places">The model's places.</param>
/// <param name="showsAction">Whether a row belongs to an action, where the model has any.</param>
/// <param name="columns">The columns after the place. Null ones are left out.</param>
internal sealed class PlacedCsv(TextWriter output, Places places, bool showsAction, params string?[] columns)
    : IDisposable
{
    private readonly CsvWriter table = new(output, [.. places.WrittenHeader(showsAction), .. columns]);

    public static string YesNo(bool value) => value ? "yes" : "no";

    /// <summary>Starts a row, which the caller fills and ends.</summary>
    public CsvWriter Row(string? period, string name, string? action)
    {
        foreach (var cell in places.Written(new(period ?? "", name, action), showsAction))
            table.Text(cell);
        return table;
    }

    public void Dispose() => table.Dispose();
}
