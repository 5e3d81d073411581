using Retrocost.Common;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Processes;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>People act on changes.csv, so each of its rows must be a proven change, at its own place.</summary>
internal sealed class ChangesCheck
{
    private const string FileName = AnswerTables.Changes;

    // A spreadsheet that saves the table again keeps 15 digits.
    private const double Resaved = 1e-14;

    // A share is a ratio of two numbers that each agree to Verifier.Agreement.
    private const double ShareAgreement = 1e-6;

    private static readonly Role Old = new("old", "", isNumber: true);
    private static readonly Role New = new("new", "", isNumber: true);
    private static readonly Role Change = new("change", "", isNumber: true);
    private static readonly Role Share = new("share", "", isNumber: true);
    private static readonly Role Repeats = new("repeats", "");
    private static readonly Role Why = new("why", "");
    private static readonly Role Period = new("period", "");
    private static readonly Role State = new("state", "");
    private static readonly Role Name = new("name", "");
    private static readonly Role Action = new("action", "");

    private readonly PosedProblem input;
    private readonly Dictionary<ChangePlace, ProvenChange> unlisted;
    private readonly Findings findings;
    private readonly double distance;

    /// <param name="input">The problem as it was read.</param>
    /// <param name="proven">The changes that the table must list.</param>
    /// <param name="findings">Where faults go.</param>
    public ChangesCheck(PosedProblem input, Dictionary<ChangePlace, ProvenChange> proven, Findings findings)
    {
        this.input = input;
        this.findings = findings;
        unlisted = new(proven);
        distance = proven.Values.Sum(change => change.Distance);
    }

    private Role NameRole => input is ProcessProblem ? State : Name;

    public void Check(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            findings.CannotCheck($"{FileName} is not in the folder.");
            return;
        }

        var count = unlisted.Count;
        var context = new ReadContext { DecimalMark = '.', IsSaved = true };
        using var table = new Table(TableSource.OfFile(path, "changes", context), Shape(), context);
        while (!findings.IsFull && table.Next())
            CheckRow(table);
        context.Diagnostics.ThrowIfAny();

        if (findings.IsSound && unlisted.Count > 0)
            findings.Fail($"{FileName} leaves out {Words.Count(unlisted.Count, "change")}, {FirstUnlisted()}.");
        if (count == 0)
            return;

        findings.Confirm($"{FileName} lists exactly the {Words.Count(count, "proven change")}, each at its own place.");
        findings.CannotCheck($"The column why in {FileName}.");
    }

    private static string Cell(Table table, Role role) => table[table.Header[role]].ToString();

    private static string Describe(ChangePlace place)
    {
        var action = place.Action == "" ? "" : $"{Words.Quote(place.Action)} in ";
        var period = place.Period == "" ? "" : $" in period {place.Period}";
        return action + Words.Quote(place.Name) + period;
    }

    /// <summary>A listed number must show both the cost and its change, whichever is the smaller.</summary>
    private static bool Shows(double listed, double proven, ProvenChange change)
    {
        var size = Math.Min(Math.Abs(proven), Math.Abs(change.Change));
        return Math.Abs(listed - proven) <= (Verifier.Agreement * size) + (Resaved * Math.Abs(proven));
    }

    private TableShape Shape()
    {
        List<Role> required = [NameRole, Old, New, Change];
        if (input is ProcessProblem)
            required.Add(Action);
        if (!input.Timeline.IsFinite)
            required.Add(Period);
        return new([.. required], [Share, Repeats, Why]);
    }

    private string FirstUnlisted() => $"such as that of {Describe(unlisted.Keys.First())}";

    private void CheckRow(Table table)
    {
        var listed = new ChangePlace(Cell(table, Period), Cell(table, NameRole), Cell(table, Action));
        var old = table.Number(table.Header[Old], Old.Name);
        var candidates = ListedNames.Readings(listed).Where(unlisted.ContainsKey).ToList();
        if (candidates.Count == 0)
        {
            Fail(table, $"no change of {Describe(listed)} is proven, or it is listed twice.");
            return;
        }

        var place = candidates.FirstOrDefault(candidate => unlisted[candidate].Old == old, candidates[0]);
        unlisted.Remove(place, out var proven);
        CheckNumber(table, Old, proven.Old, proven);
        CheckNumber(table, New, proven.New, proven);
        CheckNumber(table, Change, proven.Change, proven);
        if (table.Header[Share] >= 0)
            CheckShare(table, proven);

        var repeats = proven.Repeats ? "yes" : "no";
        if (table.Header[Repeats] >= 0 && Cell(table, Repeats) != repeats)
            Fail(table, $"repeats is {Words.Quote(Cell(table, Repeats))}, but should be {repeats}.");
    }

    private void CheckNumber(Table table, Role role, double value, ProvenChange proven)
    {
        var listed = table.Number(table.Header[role], role.Name);
        if (!Shows(listed, value, proven))
            Fail(table, $"{role.Name} is {Cell(table, role)}, but the proof is for {Words.Number(value, 15)}.");
    }

    private void CheckShare(Table table, ProvenChange proven)
    {
        if (Cell(table, Share) == "")
            return;

        if (input.Controls.Parameters is not null)
        {
            Fail(table, "a cost has no share where the distance is measured on parameters.");
            return;
        }

        var share = distance > 0 ? proven.Distance / distance : 0;
        var listed = table.Number(table.Header[Share], Share.Name);
        var agrees = Math.Abs(listed - share) <= (ShareAgreement * share) + Resaved;
        if (!agrees)
            Fail(table, $"share is {Cell(table, Share)}, but its share of the distance is {Words.Number(share, 10)}.");
    }

    private void Fail(Table table, string fault) => findings.Fail($"{FileName}:{table.Line}: {fault}");
}
