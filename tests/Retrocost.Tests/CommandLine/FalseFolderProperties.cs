using System.Globalization;
using System.Text.RegularExpressions;
using CsCheck;
using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

/// <summary>Any single edit that makes an answer folder false is rejected.</summary>
public sealed class FalseFolderProperties
{
    private const int Edits = 40;

    /// <summary>A number that stands alone, and so is no part of a name.</summary>
    private const string Number = @"(?<![\w.\[(-])-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?![\w.\])-])";

    /// <summary>The fields of result.json that have one right value. Those of history stand further in.</summary>
    private const string Claim =
        """(?m)(?<=^  "(?:lowerBound|upperBound|distance|horizon|changedCosts|expectedChange|payout"""
        + """|leastLoss|allowance|distancePerLoss)": """
        + """|"(?:old|value|jointFrom|jointTo|oldLoss|loss|changes|change|share)": )"""
        + Number;

    private static readonly Gen<double> Factors = Gen.OneOf(2.0, 0.5, -1, 1.001, 0.999, 1000);

    public static TheoryData<string, string[]> Answers { get; } =
        new()
        {
            { "equipment", [] },
            { "equipment", ["--horizon", "6"] },
            { "equipment", ["--tie", "time", "--margin", "10"] },
            { "preferences", [] },
            { "subsidy", [] },
            { "bakery", [] },
            { "network", [] },
            { "preferences", ["--distance", "payout", "--ranges"] },
            { "equipment", ["--distance", "payout", "--tie", "time", "--by", "state"] },
            { "clearance", [] },
            { "lot-sizing", [] },
            { "equipment", ["--tie", "time", "--within", "1000", "--by", "action"] },
            { "preferences", ["--within", "least", "--max-relative-change", "0.2"] },
            { "bakery", ["--within", "0.1%"] },
        };

    [Theory]
    [MemberData(nameof(Answers))]
    public void Another_number_is_rejected(string example, string[] flags)
    {
        using var folder = Solved(example, flags);
        var files = FilesOf(folder).Where(file => NumbersIn(folder, file).Count > 0).ToArray();
        var edits =
            from file in Gen.OneOf(files)
            from place in Gen.Int[0, NumbersIn(folder, file).Count - 1]
            from factor in Factors
            select (file, place, factor);
        edits.Holds(Edits, edit =>
        {
            var number = NumbersIn(folder, edit.file)[edit.place];
            var value = double.Parse(number.Value, CultureInfo.InvariantCulture);
            var other = (value == 0 ? edit.factor : value * edit.factor).ToString("R", CultureInfo.InvariantCulture);
            RequireRejected(folder, edit.file, text =>
                text.Remove(number.Index, number.Length).Insert(number.Index, other)
            );
        });
    }

    [Theory]
    [MemberData(nameof(Answers))]
    public void A_row_of_changes_that_is_lost_doubled_or_moved_is_rejected(string example, string[] flags)
    {
        using var folder = Solved(example, flags);
        var lines = folder.Read("answer/changes.csv").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var placeCells = Array.IndexOf(lines[0].Split(','), "old");
        var edits =
            from row in Gen.Int[1, lines.Length - 1]
            from kind in Gen.Int[0, 3]
            from cell in Gen.Int[0, placeCells - 1]
            select (row, kind, cell);
        edits.Holds(Edits, edit =>
        {
            var line = lines[edit.row];
            string[] instead = edit.kind switch
            {
                0 => [],
                1 => [line, line],
                2 => [Regex.Replace(line, ",(yes|no),", said => said.Value == ",no," ? ",yes," : ",no,")],
                _ => [string.Join(',', line.Split(',').Select((text, k) => k == edit.cell ? text + "1" : text))],
            };
            var edited = string.Join('\n', [.. lines[..edit.row], .. instead, .. lines[(edit.row + 1)..]]);
            RequireRejected(folder, "changes.csv", _ => edited);
        });
    }

    private static Folder Solved(string example, string[] flags)
    {
        var folder = new Folder();
        Assert.Equal(0, Outcome.Of(["solve", Folder.Example(example), .. flags, "--out", folder["answer"]]).Code);
        File.Delete(folder["answer/report.html"]);
        File.Delete(folder["answer/.retrocost-files"]);
        Assert.Empty(AnswerFolder.Verify(folder["answer"]));
        return folder;
    }

    /// <summary>All but the certificate, since other prices or multipliers may prove the same.</summary>
    private static IEnumerable<string> FilesOf(Folder folder) =>
        Directory
            .GetFiles(folder["answer"], "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder["answer"], path))
            .Where(name => !name.StartsWith('.') && !name.StartsWith("certificate", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    private static MatchCollection NumbersIn(Folder folder, string file)
    {
        var pattern = file switch
        {
            "result.json" => Claim,
            "changes.csv" => Number + "(?=.*,(?:yes|no),)",
            _ => Number,
        };
        return Regex.Matches(folder.Read($"answer/{file}"), pattern);
    }

    private static void RequireRejected(Folder folder, string file, Func<string, string> edit)
    {
        var name = $"answer/{file}";
        var original = folder.Read(name);
        folder.Edit(name, edit);
        var faults = AnswerFolder.Verify(folder["answer"]);
        var edited = folder.Read(name);
        folder.With(name, original);
        var newLines = edited.Split('\n').Except(original.Split('\n'));
        Assert.True(faults.Count > 0, $"{file} is accepted with: {string.Join('\n', newLines)}");
    }
}
