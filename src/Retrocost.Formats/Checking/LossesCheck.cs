using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Summaries;
using Retrocost.Results;
using Retrocost.Verification;
using static Retrocost.Verification.ProofWords;

namespace Retrocost.Formats.Checking;

/// <summary>
/// The exceptions and the cases' losses, wherever they are listed, must be the terms of the proven loss.
/// </summary>
/// <param name="proven">The losses, as they follow from the certificate. Null where none is allowed.</param>
/// <param name="places">The model's places.</param>
/// <param name="findings">Where faults go.</param>
internal sealed class LossesCheck(LossAccount? proven, Places places, Findings findings)
{
    private const string Result = ResultJson.FileName;
    private const string Table = AnswerTables.Losses;

    private readonly IReadOnlyList<LossPart> parts = proven?.Parts ?? [];

    /// <summary>
    /// A part may be all rounding, so each is judged beside the whole. A case's own loss is not a mean.
    /// </summary>
    private readonly double leeway =
        Verifier.Agreement * ((proven?.OldLoss ?? 0) + (proven?.Loss ?? 0)) * Math.Max(1, places.Cases.Count);

    public void Check(string folder, SavedJson result)
    {
        CheckSlope(result.NumberIfAny("distancePerLoss"));
        if (result.Has("exceptions"))
            CheckExceptions(result.Objects("exceptions"));
        if (result.Has("cases"))
            CheckCases(result.Object("cases"));

        var path = Path.Combine(folder, Table);
        if (File.Exists(path))
            CheckTable(path);
        else if (proven?.Loss is not null)
            findings.CannotCheck($"{Table} is not in the folder.");

        if (proven?.Loss > 0)
        {
            findings.Confirm("The exceptions are the terms of the proven loss, each at its own place.");
            findings.CannotCheck("What is named as better beside each exception.");
        }
    }

    private void CheckSlope(double? claimed)
    {
        var slope = proven?.DistancePerLoss;
        findings.Require(
            claimed == slope
                || (claimed is not null && slope is not null && Verifier.Agree(claimed.Value, slope.Value)),
            $"In {Result}, distancePerLoss is {Show(claimed)}, but the certificate has {Show(slope)}."
        );
    }

    private void CheckExceptions(List<SavedJson> exceptions)
    {
        var unlisted = new Unlisted(parts.Select(part => LossRow.Of(part, places)));
        foreach (var listed in exceptions)
        {
            var place = listed.Place();
            var row = unlisted.Take(place, listed.Number("loss"));
            var agrees = IsNear(listed.Number("loss"), row?.Loss) && IsNear(listed.Number("oldLoss"), row?.OldLoss);
            findings.Require(
                agrees && (row is null || listed.Switch("repeats") == row.Repeats),
                $"In {Result}, the exception at {SavedTable.Describe(place)} is not a term of the proven loss."
            );
        }

        var isCutShort = exceptions.Count == ResultJson.MostListed;
        RequireNoneLeftOut(Result, unlisted, isCutShort ? exceptions.Min(listed => listed.Number("loss")) : 0);
    }

    private void CheckCases(SavedJson cases)
    {
        var rows = LossRow.ByCase(parts, places);
        findings.Require(cases.Fields.Count() == rows.Count, $"In {Result}, the cases are not those of the problem.");
        foreach (var row in rows)
        {
            var listed = cases.Object(row.Place.When);
            Require("oldLoss", proven?.OldLoss is null ? null : row.OldLoss);
            Require("loss", proven?.Loss is null ? null : row.Loss);

            void Require(string field, double? loss) =>
                findings.Require(
                    listed.NumberOrNull(field) is { } claimed
                        ? loss is not null && IsNear(claimed, loss)
                        : loss is null,
                    $"In {Result}, {field} of the case {Words.Quote(row.Place.When)} should be {Show(loss)}."
                );
        }
    }

    private void CheckTable(string path)
    {
        var unlisted = new Unlisted(LossRow.Listed(parts, places));
        string[] place = places.HasCases ? ["case"] : SavedTable.PlaceColumns(places);
        using var table = new SavedTable(path, places, [.. place, "old_loss", "loss"], ["better", "repeats"], findings);
        while (table.Next())
        {
            var row = unlisted.Take(table.ReadPlace(), table.Number("loss"));
            table.Require("old_loss", row?.OldLoss ?? 0, leeway);
            table.Require("loss", row?.Loss ?? 0, leeway);
            if (row is not null)
                table.RequireRepeats(row.Repeats);
        }

        RequireNoneLeftOut(Table, unlisted, smallestListed: 0);
    }

    private bool IsNear(double claimed, double? loss) => Math.Abs(claimed - (loss ?? 0)) <= leeway;

    private void RequireNoneLeftOut(string file, Unlisted unlisted, double smallestListed)
    {
        if (findings.IsSound && unlisted.Largest is { } row && row.Loss > smallestListed + leeway)
            findings.Fail($"{file} leaves out the loss of {Show(row.Loss)} at {SavedTable.Describe(row.Place)}.");
    }

    /// <summary>The proven rows that have not been met yet. A row and a column of a program may share a name.</summary>
    private sealed class Unlisted(IEnumerable<LossRow> rows)
    {
        private readonly Dictionary<Place, List<LossRow>> byPlace = rows.GroupBy(row => row.Place)
            .ToDictionary(same => same.Key, same => same.ToList());

        public LossRow? Largest => byPlace.Values.SelectMany(same => same).MaxBy(row => row.Loss);

        public LossRow? Take(Place listed, double loss)
        {
            var candidates = SavedTable.Readings(listed).SelectMany(place => byPlace.GetValueOrDefault(place, []));
            var row = candidates.MinBy(candidate => Math.Abs(candidate.Loss - loss));
            if (row is not null)
                byPlace[row.Place].Remove(row);
            return row;
        }
    }
}
