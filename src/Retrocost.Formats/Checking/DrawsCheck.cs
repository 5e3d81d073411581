using System.Globalization;
using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// Each draw took a solve of its own, and has no proof in the folder. What is said of them all must follow from them.
/// </summary>
internal sealed class DrawsCheck(string folder, SavedJson result, Findings findings)
{
    private const string Result = ResultJson.FileName;
    private const string Table = AnswerTables.Draws;
    private const string Each = "draws";
    private const string Summary = "spreads";

    private static readonly string[] Columns = ["draw", "status", "distance", "old_loss", "loss"];

    public void Check()
    {
        var path = Path.Combine(folder, Table);
        if (!result.Has(Each))
        {
            var hasTraces = File.Exists(path) || result.Has(Summary);
            findings.Require(!hasTraces, $"The folder sums up draws, but {Result} has none.");
            return;
        }

        var each = result.Object(Each);
        var draws = new DrawResults([.. each.Fields.Select(name => Read(name, each.Object(name)))]);
        CheckSummary(draws, result.Object(Summary));
        if (File.Exists(path))
            CheckTable(draws, path);
        findings.Confirm($"The medians, the 95% ranges and {Table} follow from the draws in {Result}.");
    }

    private static Draw Read(string name, SavedJson draw)
    {
        var parameters = draw.Object("parameters");
        return new(name, draw.Word<SolveStatus>("status"))
        {
            Distance = draw.NumberOrNull("distance"),
            OldLoss = draw.NumberOrNull("oldLoss"),
            Loss = draw.NumberOrNull("loss"),
            Parameters = parameters.Fields.ToDictionary(key => key, key => parameters.Object(key).Number("value")),
        };
    }

    private static bool Shows(string cell, double? number)
    {
        if (number is not { } value)
            return cell == "";
        return double.TryParse(cell, CultureInfo.InvariantCulture, out var shown)
            && Math.Abs(shown - value) <= SavedTable.Resaved * Math.Abs(value);
    }

    private void CheckSummary(DrawResults draws, SavedJson summary)
    {
        Require(summary, "distance", draws.Distance);
        Require(summary, "oldLoss", draws.OldLoss);
        Require(summary, "loss", draws.Loss);
        var parameters = summary.Object("parameters");
        foreach (var name in parameters.Fields.Union(draws.Parameters.Keys))
            Require(parameters, name, draws.Parameters.GetValueOrDefault(name));
    }

    private void Require(SavedJson summary, string name, Spread? actual)
    {
        var saved = summary.IsNull(name) ? null : summary.Object(name);
        var claimed = saved is null
            ? null
            : new Spread(saved.Number("median"), saved.Number("from"), saved.Number("to"));
        findings.Require(
            claimed == actual,
            $"In {Result}, the median or the range of {Words.Quote(name)} is not that of the draws."
        );
    }

    private void CheckTable(DrawResults draws, string path)
    {
        var names = result.Object("parameters").Fields.ToList();
        var header = Columns.Concat(names.Select(name => Columns.Contains(name) ? $"parameter_{name}" : name));
        var rows = TableSource.OfFile(path, "draws", new ReadContext { IsSaved = true }).ReadAll(',');
        var hasHeader = rows.Count > 0 && rows[0].Cells.SequenceEqual(header);
        findings.Require(
            hasHeader && rows.Count == draws.All.Count + 1,
            $"{Table} does not have the draws and the parameters of {Result}."
        );
        foreach (var ((line, cells), draw) in rows.Skip(1).Zip(draws.All))
        {
            var values = names.Select(name => draw.Parameters.TryGetValue(name, out var value) ? value : (double?)null);
            double?[] numbers = [draw.Distance, draw.OldLoss, draw.Loss, .. values];
            var isSame =
                cells.Take(2).SequenceEqual([draw.Name, Json.Word(draw.Status)])
                && numbers.Index().All(number => Shows(cells.ElementAtOrDefault(2 + number.Index) ?? "", number.Item));
            findings.Require(isSame, $"{Table}:{line}: this is not the draw {Words.Quote(draw.Name)} of {Result}.");
        }
    }
}
