using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Programs;
using Retrocost.Formats.Programs.ModelFiles;
using Retrocost.Formats.Summaries;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Programs;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>Some files only show in another form what the folder holds already. Each must show just that.</summary>
internal sealed class ViewsCheck(string folder, PosedProblem input, SavedJson result, Findings findings)
{
    private const string Result = ResultJson.FileName;

    private readonly Places places = new(input);

    /// <summary>easing.csv must list the limits that result.json does.</summary>
    public void CheckEasing()
    {
        const string File = AnswerTables.Easing;
        if (PathOf(File) is not { } path)
            return;

        var easings = result.Objects("easing");
        string[] required = [.. SavedTable.PlaceColumns(places), "limit", "needed"];
        using var table = new SavedTable(path, places, required, ["repeats", "why"], findings);
        var rows = 0;
        for (; rows < ResultJson.MostListed && table.Next(); rows++)
        {
            if (rows >= easings.Count || !IsSamePlace(table.ReadPlace(), easings[rows].Place()))
            {
                table.Fail($"{Result} has no such easing here.");
                return;
            }

            table.Require("limit", easings[rows].Number("limit"), leeway: 0);
            table.Require("needed", easings[rows].Number("needed"), leeway: 0);
            table.RequireRepeats(easings[rows].Switch("repeats"));
        }

        findings.Require(rows == easings.Count, $"{File} leaves out easings that {Result} lists.");
        findings.CannotCheck($"That the easing in {File} would do, and is the least.");
    }

    /// <summary>The file for other solvers must be the program with its new costs.</summary>
    public void CheckPlainModel(PosedProblem? answer)
    {
        if (PathOf(PlainModel.FileName) is not { } path)
            return;

        var saved = ModelFile.Read(path, isStaged: false, new ReadContext { IsSaved = true }).Program;
        var isSame =
            answer is ProgramProblem { Model: var model } && PlainLines(saved).SequenceEqual(PlainLines(Flat(model)));
        findings.Require(isSame, $"{PlainModel.FileName} is not the program with the new costs.");
        findings.Confirm($"{PlainModel.FileName} is the program with the new costs.");
    }

    /// <summary>The sums in result.json and in sums.csv must be those of the proven changes and losses.</summary>
    public void CheckSums(Timeline timeline, List<Summand> terms)
    {
        const string File = AnswerTables.Sums;
        if (!result.Has("sums"))
        {
            findings.Require(PathOf(File) is null, $"{File} is in the folder, but {Result} has no sums.");
            return;
        }

        var sums = new Summing(input, timeline, terms).By(result.Texts("by").ConvertAll(places.FacetNamed));
        var listed = result.Objects("sums");
        Compare(Result, sums, listed.ConvertAll(sum => new ListedSum([.. sum.Texts("levels")], sum.NumberOrNull)));
        if (PathOf(File) is { } path)
            Compare(File, sums, ReadSums(path, sums));
        findings.Confirm($"The sums by {sums.By} are those of the proven changes and losses.");
    }

    private static FlatProgram Flat(ProgramModel model)
    {
        var flat = model.Flatten(model.Timeline.Periods);
        WrittenNames.MakePortable(flat);
        return flat;
    }

    /// <summary>The program as we would write it, without comments, so that only its content counts.</summary>
    private static IEnumerable<string> PlainLines(FlatProgram program)
    {
        using var text = new StringWriter();
        PlainModel.Write(program, text);
        return text.ToString().Split('\n').Where(line => !line.StartsWith('*'));
    }

    /// <summary>In result.json, a column's name has its case in it.</summary>
    private bool IsSamePlace(Place inTable, Place inResult) =>
        places.Written(inTable, showsAction: true).SequenceEqual(places.Written(inResult, showsAction: true));

    private string? PathOf(string name) => Path.Combine(folder, name) is var path && File.Exists(path) ? path : null;

    private List<ListedSum> ReadSums(string path, Breakdown sums)
    {
        string[] facets = [.. sums.Facets.Select(places.WrittenHeader)];
        string[] columns = ["changes", "change", "share", "old_loss", "loss"];
        using var table = new SavedTable(path, places, facets, columns, findings);
        List<ListedSum> rows = [];
        while (table.Next())
        {
            var numbers = columns.ToDictionary(
                column => column == "old_loss" ? "oldLoss" : column,
                column => table[column] == "" ? (double?)null : table.Number(column)
            );
            rows.Add(new(Array.ConvertAll(facets, facet => table[facet]), field => numbers[field]));
        }

        return rows;
    }

    private void Compare(string file, Breakdown sums, List<ListedSum> listed)
    {
        var all = new Tally([], [.. sums.Tallies.SelectMany(tally => tally.Terms)]);
        var lossLeeway = Verifier.Agreement * (all.OldLoss + all.Loss);
        var unlisted = sums.Tallies.ToDictionary(tally => string.Join(", ", tally.Levels));
        foreach (var (levels, numberOf) in listed)
        {
            var name = string.Join(", ", levels);
            var tally = unlisted.Remove(name, out var found) ? found : new(levels, []);
            Require("changes", tally.Changes.Count, leeway: 0);
            Require("change", tally.Changes.Sum(), Verifier.Agreement * tally.Changes.Sum(Math.Abs));
            Require("share", tally.Share, ChangesCheck.ShareAgreement * tally.Share);
            Require("oldLoss", tally.OldLoss, lossLeeway);
            Require("loss", tally.Loss, lossLeeway);

            void Require(string field, double proven, double leeway) =>
                findings.Require(
                    numberOf(field) is not { } claimed || Math.Abs(claimed - proven) <= leeway,
                    $"In {file}, {field} for {Words.Quote(name)} should be {ProofWords.Show(proven)}."
                );
        }

        foreach (var (name, tally) in unlisted)
        {
            var isRounding = tally.Changes.Count == 0 && tally.OldLoss + tally.Loss <= lossLeeway;
            findings.Require(isRounding, $"{file} leaves out the sum for {Words.Quote(name)}.");
        }
    }

    /// <param name="Levels">Its level of each facet.</param>
    /// <param name="NumberOf">Each of its numbers, by the name that result.json has for it.</param>
    private sealed record ListedSum(string[] Levels, Func<string, double?> NumberOf);
}
