namespace Retrocost.Formats.Summaries;

/// <summary>What the terminal shows of an answer.</summary>
/// <param name="digest">The answer.</param>
/// <param name="folder">Where it was saved, if it was.</param>
internal sealed class AnswerText(Digest digest, string? folder)
{
    private const int MostLines = 10;
    private const int MostSums = 60;

    private readonly Answer answer = digest.Answer;

    public IEnumerable<Passage> Passages()
    {
        var finding = new Finding(digest);
        yield return Passage.Paragraph([finding.Headline, .. finding.Lead]);
        foreach (var table in Tables().Where(table => table.Table!.Rows.Count > 0))
            yield return table;

        var proof = new ProofText(digest);
        yield return Passage.Lines([
            .. proof.Notes,
            Advice.For(digest),
            digest.Places.HasPeriods ? $"Periods: {digest.Problem.Periods}." : null,
            proof.HowSolved,
            folder is null ? null : $"Saved in {folder}. Open {Path.Combine(folder, "report.html")} to explore it.",
        ]);
    }

    private IEnumerable<Passage> Tables()
    {
        if (digest.HasParameters && answer.Costs is not null)
        {
            yield return Titled(ParameterText.NearestTitle(digest), ParameterText.OfNearest(digest));
            yield return Titled(ParameterText.AlternativesTitle(digest), ParameterText.OfAlternatives(digest));
        }

        if (digest.Breakdown is { } sums)
        {
            var table = ChangeTables.OfSums(digest, sums, MostSums);
            yield return Titled(ChangeTables.SumsTitle(digest, sums), table, "sums.csv");
        }

        yield return Titled("The changes by family", ChangeTables.OfFamilies(digest, MostLines));
        if (!digest.HasParameters)
            yield return Changes();
        if (answer.Exceptions.Count > 0)
        {
            var loss = new LossText(digest);
            yield return Titled(loss.ExceptionsTitle, loss.Exceptions(LinesAfterSums), "losses.csv");
        }

        var easings = ChangeTables.OfEasings(answer, MostLines);
        yield return Titled("The least easing of the limits that would do", easings, "easing.csv");
    }

    /// <summary>After their sums, a few single lines are enough.</summary>
    private int LinesAfterSums => digest.Families.Count > 0 || digest.Breakdown is not null ? MostLines / 2 : MostLines;

    private Passage Changes()
    {
        var changes = ChangeTables.OfDecisions(digest, LinesAfterSums);
        var which = digest.Families.Count > 0 ? "single changes" : "changes";
        return Titled(changes.Omitted > 0 ? $"The largest {which}" : $"The {which}", changes, "changes.csv");
    }

    private Passage Titled(string title, Summary table, string? file = null)
    {
        if (file is null)
            return Passage.Titled(title + ":", table);
        return Passage.Titled(title + ":", table, folder is null ? "; --out saves them all" : $", in {file}");
    }
}
