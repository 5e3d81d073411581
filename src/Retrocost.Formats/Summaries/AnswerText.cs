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
        string?[] notes = [.. proof.Notes, Advice.For(digest)];
        string?[] record =
        [
            digest.Places.HasPeriods ? $"Periods: {digest.Problem.Periods}." : null,
            proof.HowSolved,
            folder is null ? null : $"Saved in {folder}. Open {Path.Combine(folder, "report.html")} to explore it.",
        ];
        if (digest.Draws is not { } draws)
        {
            yield return Passage.Lines([.. notes, .. record]);
            yield break;
        }

        if (notes.Any(note => note is not null))
            yield return Passage.Lines(notes);
        yield return Titled(draws.Method, draws.Table(MostSums), "draws.csv");
        yield return Passage.Lines([.. draws.Notes, .. record]);
    }

    private IEnumerable<Passage> Tables()
    {
        if (digest.HasParameters && answer.Costs is not null)
        {
            var parameters = new ParameterText(digest);
            yield return Titled(parameters.NearestTitle, parameters.Nearest());
            yield return Titled(parameters.AlternativesTitle, parameters.Alternatives());
            yield return Titled(parameters.JointTitle, parameters.JointRanges());
        }

        if (!digest.AllowsLoss && digest.Breakdown is { } ofChanges)
            yield return Sums(ofChanges);
        if (!digest.HasParameters)
        {
            yield return Titled("The changes by family", ChangeTables.OfFamilies(digest, MostLines));
            yield return Changes();
        }

        if (new LossText(digest).LeavesLoss)
        {
            var losses = digest.LossTables;
            yield return Titled(losses.ExceptionsTitle, losses.Exceptions(LinesAfterSums), "losses.csv");
        }

        if (digest.AllowsLoss && digest.Breakdown is { } ofLosses)
            yield return Sums(ofLosses);

        var refusal = new RefusalText(digest);
        yield return refusal.HasEasings
            ? Titled(RefusalText.EasingsTitle, refusal.Easings(MostLines), "easing.csv")
            : Titled(refusal.DemandsTitle, refusal.Demands());
    }

    /// <summary>After their sums, a few single lines are enough.</summary>
    private int LinesAfterSums =>
        digest.Families.Count > 0 || digest.Breakdown is not null || digest.Places.HasCases ? MostLines / 2 : MostLines;

    private Passage Sums(Breakdown sums) =>
        Titled(ChangeTables.SumsTitle(digest, sums), ChangeTables.OfSums(digest, sums, MostSums), "sums.csv");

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
