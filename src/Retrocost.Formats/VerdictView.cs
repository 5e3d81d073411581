using Retrocost.Formats.Answers;
using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;

namespace Retrocost.Formats;

/// <summary>The verdict on a saved answer, as people and scripts read it.</summary>
/// <param name="verdict">From <see cref="AnswerFolder.Examine"/>.</param>
public sealed class VerdictView(Verdict verdict)
{
    /// <summary>Writes what the terminal shows.</summary>
    public void WriteText(TextWriter output) => TextLayout.Write(output, Passages());

    /// <summary>Writes one JSON document. Fields may be added, but never removed or changed.</summary>
    public void WriteJson(TextWriter output) => Json.WriteObject(output, json =>
        {
            json.WriteNumber("formatVersion", ResultJson.FormatVersion);
            json.WriteBoolean("verified", verdict.IsVerified);
            json.Number("tolerance", verdict.Tolerance);
            json.Values("faults", verdict.Faults, json.WriteStringValue);
            json.Values("checked", verdict.Checked, json.WriteStringValue);
            json.Values("unchecked", verdict.Unchecked, json.WriteStringValue);
        });

    private static Passage List(string title, IEnumerable<string> items) =>
        Passage.Lines([title, .. items.Select(item => $"- {item}")]);

    private IEnumerable<Passage> Passages()
    {
        if (!verdict.IsVerified)
        {
            yield return List("Rejected: the folder claims what its proof does not show.", verdict.Faults);
            yield break;
        }

        yield return List("Verified:", verdict.Checked);
        if (verdict.Unchecked.Count > 0)
            yield return List("Not checked:", verdict.Unchecked);
    }
}
