using System.Globalization;
using System.Text.RegularExpressions;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Programs;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// Some files only show the answer, and cannot be worked out again without solving. Of those, we check that nobody has
/// edited them, and that the report's figures are those of result.json.
/// </summary>
internal sealed partial class ViewsCheck(string folder, Findings findings)
{
    private const string Report = "report.html";

    // The report shows 7 digits.
    private const double ShownAgreement = 1e-6;

    private static readonly string[] Views = [Report, AnswerTables.Easing, PlainModel.FileName];

    private readonly WrittenFiles written = new(folder);

    public void Check(SavedJson result)
    {
        if (Has(Report))
            CheckFigures(result);
        foreach (var view in Views.Where(Has))
            CheckUnedited(view);

        if (written.HasOtherText(ResultJson.FileName))
            findings.CannotCheck(
                $"{ResultJson.FileName} has been edited, so do not rely on what is not checked in it."
            );
    }

    [GeneratedRegex("""<dd id="(?<field>distance|lowerBound|changedCosts|expectedChange)">(?<shown>[^<]*)</dd>""")]
    private static partial Regex Figure();

    private bool Has(string name) => File.Exists(Path.Combine(folder, name));

    private void CheckUnedited(string view)
    {
        if (!written.Lists(view))
            findings.CannotCheck($"The text of {view}.");
        else if (written.HasOtherText(view))
            findings.Fail($"{view} has been edited since it was written, so what it shows may not be what is proven.");
        else
            findings.CannotCheck($"The text of {view}, but for its being as it was written.");
    }

    private void CheckFigures(SavedJson result)
    {
        foreach (Match figure in Figure().Matches(File.ReadAllText(Path.Combine(folder, Report))))
        {
            var field = figure.Groups["field"].Value;
            var text = figure.Groups["shown"].Value;
            var shown = double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
            var value = result.NumberOrNull(field) ?? double.NaN;
            findings.Require(
                Math.Abs(shown - value) <= ShownAgreement * Math.Abs(value),
                $"{Report} shows {text} for {field}, which is not the figure in {ResultJson.FileName}."
            );
        }
    }
}
