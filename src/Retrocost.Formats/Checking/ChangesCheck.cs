using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Summaries;
using Retrocost.Models;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// People act on changes.csv, so each of its rows must be a proven change, at its own place. The proven changes are
/// the costs that differ between the folder's two problems.
/// </summary>
internal sealed class ChangesCheck
{
    /// <summary>A share is a ratio of two numbers that each agree to <see cref="Verifier.Agreement"/>.</summary>
    public const double ShareAgreement = 1e-6;

    private const string FileName = AnswerTables.Changes;

    private readonly PosedProblem input;
    private readonly Places places;
    private readonly Findings findings;
    private readonly Dictionary<Place, ProvenChange> proven = [];
    private readonly double distance;

    /// <param name="input">The problem as it was read.</param>
    /// <param name="answer">The problem with its new costs, if there are any.</param>
    /// <param name="findings">Where faults go.</param>
    public ChangesCheck(PosedProblem input, PosedProblem? answer, Findings findings)
    {
        this.input = input;
        this.findings = findings;
        places = new(input);
        for (var period = 0; period < answer?.StatedTimeline.Periods; period++)
            AddChanges(answer, period);
        distance = proven.Values.Sum(change => change.Distance);
    }

    public int Count => proven.Count;

    /// <summary>The proven changes, for summing.</summary>
    public IEnumerable<Summand> Terms =>
        proven.Select(change => new Summand(change.Value.Period, change.Key.Name, change.Key.Action)
        {
            Change = change.Value.Change,
            Share = ShareOf(change.Value),
        });

    public void Check(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            findings.CannotCheck($"{FileName} is not in the folder.");
            return;
        }

        Dictionary<Place, ProvenChange> unlisted = new(proven);
        string[] required = [.. SavedTable.PlaceColumns(places), "old", "new", "change"];
        using var table = new SavedTable(path, places, required, ["share", "repeats", "why"], findings);
        while (table.Next())
            CheckRow(table, unlisted);

        if (findings.IsSound && unlisted.Count > 0)
        {
            var first = SavedTable.Describe(unlisted.Keys.First());
            findings.Fail($"{FileName} leaves out {Words.Count(unlisted.Count, "change")}, such as that of {first}.");
        }

        if (Count == 0)
            return;
        findings.Confirm($"{FileName} lists exactly the {Words.Count(Count, "proven change")}, each at its own place.");
        findings.CannotCheck($"The column why in {FileName}.");
    }

    private void AddChanges(PosedProblem answer, int period)
    {
        var before = input.CostsAt(period).Cost;
        var after = answer.CostsAt(period).Cost;
        if (before.AsSpan().SequenceEqual(after))
            return;

        var timeline = answer.StatedTimeline;
        var label = timeline.IsFinite ? "" : input.Timeline.Labels[period];
        var weights = input.Weighting.Totals(timeline, period);
        for (var column = 0; column < before.Length; column++)
        {
            if (before[column] == after[column])
                continue;

            var decision = input.Wording.DecisionAt(period, column);
            var added = weights[column] * Math.Abs(after[column] - before[column]);
            var (ownCase, name) = places.InCase(decision.Name);
            var place = new Place(label + ownCase, name, decision.Action ?? "");
            proven[place] = new(period, before[column], after[column], added, timeline.InCycle(period));
        }
    }

    private double ShareOf(ProvenChange change) => distance > 0 ? change.Distance / distance : 0;

    private void CheckRow(SavedTable table, Dictionary<Place, ProvenChange> unlisted)
    {
        var listed = table.ReadPlace();
        var old = table.Number("old");
        var candidates = SavedTable.Readings(listed).Where(unlisted.ContainsKey).ToList();
        if (candidates.Count == 0)
        {
            table.Fail($"no change of {SavedTable.Describe(listed)} is proven, or it is listed twice.");
            return;
        }

        var place = candidates.FirstOrDefault(candidate => unlisted[candidate].Old == old, candidates[0]);
        unlisted.Remove(place, out var change);
        Require("old", change.Old);
        Require("new", change.New);
        Require("change", change.Change);
        table.RequireRepeats(change.Repeats);
        if (table["share"] == "")
            return;

        if (input.CostMap.MeasuresCosts)
            table.Require("share", ShareOf(change), (ShareAgreement * ShareOf(change)) + SavedTable.Resaved);
        else
            table.Fail("a cost has no share where the distance is measured on parameters.");

        // A listed number must show both the cost and its change, whichever is the smaller.
        void Require(string column, double value) =>
            table.Require(column, value, Verifier.Agreement * Math.Min(Math.Abs(value), Math.Abs(change.Change)));
    }

    /// <param name="Period">Its period, counted from 0.</param>
    /// <param name="Old">Its value in the input.</param>
    /// <param name="New">Its value in the new problem.</param>
    /// <param name="Distance">What it adds to the distance, with all its repeats.</param>
    /// <param name="Repeats">Whether it comes back in every cycle.</param>
    private readonly record struct ProvenChange(int Period, double Old, double New, double Distance, bool Repeats)
    {
        public double Change => New - Old;
    }
}
