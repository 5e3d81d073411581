using System.Globalization;
using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Checks that the tables and the fitted problem of a folder are those of a fit.</summary>
internal sealed class FitFilesCheck(string folder, FitResult fit, Findings findings)
{
    // Two searches for the same maximum agree to this share of a figure, and of its standard error.
    private const double Agreement = 1e-5;

    private string ManifestPath => Path.Combine(folder, Manifest.FileName);

    public static bool Agree(double? claimed, double? found, double scale) =>
        claimed == found || Math.Abs(claimed - found ?? double.NaN) <= Agreement * (Math.Abs(found ?? 0) + scale);

    public void Check()
    {
        if (fit.Fitted.Problem is not { } fitted)
        {
            foreach (var name in new[] { Manifest.FileName, FitFiles.Estimates }.Where(Has))
                findings.Fail($"The log settles no estimates, so there should be no {name}.");
            return;
        }

        foreach (var table in FitFiles.Tables(fit).Where(table => Has(table.FileName)))
        {
            if (Difference(table) is { } difference)
                findings.Fail($"{table.FileName} {difference}.");
        }

        CheckSettings();
        CheckProblem(fitted);
    }

    private static bool CellsAgree(string[] cells, FitRow row)
    {
        var numbers = cells[row.Names.Length..];
        return numbers.Skip(row.Numbers.Length).All(cell => cell.Length == 0)
            && row.Numbers.Index().All(number => Agree(NumberIn(numbers, number.Index), number.Item, row.Scale));

        static double? NumberIn(string[] cells, int column)
        {
            if (cells.ElementAtOrDefault(column) is not [_, ..] cell)
                return null;
            return double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
        }
    }

    private bool Has(string name) => File.Exists(Path.Combine(folder, name));

    /// <summary>How a saved table differs from the fit's, in more than the order of its rows.</summary>
    private string? Difference(FitTable table)
    {
        var context = new ReadContext { IsSaved = true };
        var saved = TableSource.OfFile(Path.Combine(folder, table.FileName), table.FileName, context).ReadAll(',');
        if (saved.Count == 0 || !saved[0].Cells.SequenceEqual(table.Header))
            return $"does not have the columns {Words.List(table.Header, most: 10)}";

        var rows = table.Rows.ToList();
        var names = rows[0].Names.Length;
        var unseen = rows.GroupBy(row => Key(row.Names))
            .ToDictionary(alike => alike.Key, alike => new Queue<FitRow>(alike));
        foreach (var (line, cells) in saved.Skip(1))
        {
            if (!unseen.TryGetValue(Key(cells.Take(names)), out var alike) || !alike.TryDequeue(out var row))
                return $"has a row on line {line} that the fit does not";
            if (!CellsAgree(cells, row))
                return $"has other figures on line {line} than the fit gives";
        }

        return saved.Count - 1 == rows.Count ? null : "lacks some of the fit's rows";

        static string Key(IEnumerable<string> cells) => string.Join('\0', cells);
    }

    private void CheckSettings()
    {
        var context = new ReadContext { IsSaved = true };
        var manifest = ProblemLocation.Stated(ManifestPath, context);
        var expected = FitFiles.FittedSettings(fit).ToDictionary();
        foreach (var key in expected.Keys.Union(["type", "typeValues"]))
        {
            var agrees = manifest.Text(key) == (string?)expected.GetValueOrDefault(key);
            findings.Require(agrees, $"In {Manifest.FileName}, {key} is not as a fit sets it.");
        }
    }

    private void CheckProblem(ProcessProblem fitted)
    {
        var saved = ProblemReader.ReadFit(ManifestPath, null, new ReadContext { IsSaved = true }).Problem;
        var noise = saved.Controls.Noise;
        findings.Require(
            Agree(noise, fitted.Controls.Noise, 0),
            $"In {Manifest.FileName}, the noise is not the fitted one."
        );
        if (
            SameProblem.Fault(fitted.With(fitted.Controls with { Noise = noise }), saved, allowance: null) is
            { } difference
        )
        {
            findings.Fail(difference);
            return;
        }

        var parameters = (saved.Controls.Parameters ?? []).Zip(fitted.Controls.Parameters ?? []);
        findings.Require(
            parameters.All(pair => Agree(pair.First.Value, pair.Second.Value, ErrorOf(pair.Second.Name))),
            $"The parameters of {Manifest.FileName} are not the fitted ones."
        );
        var costs = Enumerable
            .Range(0, saved.StatedTimeline.Periods)
            .SelectMany(period => saved.CostsAt(period).Cost.Zip(fitted.CostsAt(period).Cost));
        findings.Require(
            costs.All(pair => Agree(pair.First, pair.Second, Math.Max(fitted.TypicalCost, fitted.Controls.Noise ?? 0))),
            $"The costs of {Manifest.FileName} are not the fitted ones."
        );
    }

    private double ErrorOf(string parameter) => fit.Fitted.Covariance.StandardError(parameter) ?? 0;
}
