using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Retrocost.Formats.Answers;
using Retrocost.Verification;

namespace Retrocost.Formats.Checking;

/// <summary>
/// Checks that each figure of a report is the one in result.json. Its sentences cannot be worked out again, so of
/// those we can only check that they are as they were written, by the seal that the page itself carries.
/// </summary>
internal sealed partial class ReportCheck(string folder, Findings findings)
{
    private const string Report = PageSeal.FileName;

    // A figure shows 7 digits or more, and a tile 4.
    private const double FigureAgreement = 1e-6;
    private const double TileAgreement = 1e-3;

    public void Check(SavedJson result)
    {
        var path = Path.Combine(folder, Report);
        if (!File.Exists(path))
            return;

        var page = File.ReadAllText(path);
        var figures = Figure().Matches(page).Count(figure => CheckFigure(figure, result));
        if (figures > 0)
            findings.Confirm($"The headline figures of {Report} are those of {ResultJson.FileName}.");

        var isIntact = PageSeal.IsIntact(page);
        if (isIntact == false)
            findings.Fail(
                $"{Report} has been edited since it was written, so what it shows may not be what is proven."
            );
        findings.CannotCheck(
            $"The text of {Report}{(isIntact is null ? "" : ", but for its being as it was written")}."
        );
    }

    [GeneratedRegex("""<dd (?<kind>id|data-field)="(?<path>[^"]*)">(?<shown>[^<]*)</dd>""")]
    private static partial Regex Figure();

    /// <summary>
    /// A path is a field, or such as parameters/pill/value, where the name may have strokes of its own.
    /// </summary>
    private static (SavedJson Owner, string Field)? Find(SavedJson result, string path)
    {
        var owner = result;
        var steps = path.Split('/');
        string[] owners = steps.Length > 2 ? [steps[0], string.Join('/', steps[1..^1])] : steps[..^1];
        foreach (var name in owners)
        {
            if (!owner.Has(name))
                return null;
            owner = owner.Object(name);
        }

        return owner.Has(steps[^1]) ? (owner, steps[^1]) : null;
    }

    /// <summary>Returns whether result.json has such a figure.</summary>
    private bool CheckFigure(Match figure, SavedJson result)
    {
        var path = WebUtility.HtmlDecode(figure.Groups["path"].Value);
        if (Find(result, path) is not var (owner, field))
            return false;

        var text = figure.Groups["shown"].Value;
        var fault = $"{Report} shows {text} for {path}, which is not what {ResultJson.FileName} has.";
        if (field == "status")
        {
            findings.Require(text == owner.Text(field), fault);
            return true;
        }

        var shown = double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
        var value = owner.NumberOrNull(field) ?? double.NaN;
        var agreement = figure.Groups["kind"].Value == "id" ? FigureAgreement : TileAgreement;
        findings.Require(Math.Abs(shown - value) <= agreement * Math.Abs(value), fault);
        return true;
    }
}
