using Retrocost.Common;
using Retrocost.Formats.Output;

namespace Retrocost.Formats.Summaries;

/// <summary>A figure of an answer, and the same in each draw.</summary>
/// <param name="Name">What people call it.</param>
/// <param name="Value">It in the model as given.</param>
/// <param name="Spread">Its median and its 95% range.</param>
/// <param name="Values">It in each draw that counts.</param>
internal sealed record DrawnFigure(string Name, double? Value, Spread Spread, IEnumerable<double?> Values);

/// <summary>
/// Says how far an answer depends on the chance in its data. That is evidence, and is kept apart from the proof.
/// </summary>
internal sealed class DrawText(Digest digest, DrawResults draws)
{
    public const string Title = "How sure this is";
    public const string OldLoss = "old loss";

    private readonly Answer answer = digest.Answer;

    /// <summary>To end the headline with, where much of the loss does not survive a fair test.</summary>
    public string? Caveat
    {
        get
        {
            if (draws.ChanceShare is not { } share)
                return null;
            return $"but {(share == 1 ? "all" : LossText.Share(share))} of its loss may be chance";
        }
    }

    public string Method
    {
        get
        {
            var what = draws.Seed is { } seed
                ? $"{Words.Count(draws.All.Count, "draw")} of the counts, from seed {seed}"
                : $"the {Words.Count(draws.All.Count, "sampled model")} whose mean it is";
            return "The proof is about the model as given. "
                + $"As evidence of how sure the answer is, here it is for {what}";
        }
    }

    /// <summary>The sentences under the table.</summary>
    public IEnumerable<string> Notes => new[] { Unsolved, Redrawn, FairTest }.OfType<string>();

    public List<DrawnFigure> Figures
    {
        get
        {
            List<DrawnFigure> figures = [];
            foreach (var parameter in answer.Parameters)
            {
                var values = draws.Solved.Select(draw => (double?)draw.Parameters[parameter.Name]);
                var value = answer.Costs is null ? (double?)null : parameter.Value;
                Add(parameter.Name, value, draws.Parameters.GetValueOrDefault(parameter.Name), values);
            }

            Add(OldLoss, digest.OldLoss, draws.OldLoss, draws.All.Select(draw => draw.OldLoss));
            Add("loss left", answer.Loss, draws.Loss, draws.Solved.Select(draw => draw.Loss));
            var distances = draws.Solved.Select(draw => draw.Distance);
            Add(ProofText.NameOfDistance(digest), answer.Distance, draws.Distance, distances);
            return figures;

            void Add(string name, double? value, Spread? spread, IEnumerable<double?> values)
            {
                if (spread is not null)
                    figures.Add(new(name, value, spread, values));
            }
        }
    }

    private string? Unsolved
    {
        get
        {
            var others = draws.All.Where(draw => draw.Status != SolveStatus.Optimal).CountBy(draw => draw.Status);
            var counts = others.Select(status => $"{status.Value:N0} ended as {Json.Word(status.Key)}").ToList();
            return counts.Count == 0 ? null : $"Of these, {Words.List(counts)}. They count for the old loss alone.";
        }
    }

    private string? Redrawn =>
        draws.Redrawn > 0
            ? $"The policy never ended in {Words.Count(draws.Redrawn, "more draw")}, so those were drawn again."
            : null;

    private string? FairTest
    {
        get
        {
            if (draws.HeldOutLoss is not { } heldOut)
                return null;

            var deviation = draws.HeldOutDeviation is { } spread
                ? $", give or take {Show(spread)} from split to split"
                : "";
            var verdict = draws.ChanceShare is null
                ? "So most of the loss survives the test."
                : "The best policy of an estimated model exploits its errors, so the loss need not be real. But the "
                    + "test learns from half of the data, and tends to understate a loss that is.";
            var test =
                "In a fair test, the best policy of half of the observed moves is tried on the other half. There it "
                + $"gains {Show(heldOut)} over the given policy{deviation}";
            return digest.OldLoss > 0 ? $"{test}, against {Show(digest.OldLoss)} in the model. {verdict}" : $"{test}.";
        }
    }

    public Summary Table(int most)
    {
        var figures = Figures;
        var rows = figures.TakeLast(most).Select(figure => new SummaryRow(Cells(figure))).ToList();
        return new(["figure", "as given", "median", "95% from", "95% to"], 1, rows, figures.Count - rows.Count);
    }

    private static string Show(double? value) =>
        value is { } number ? Words.Number(number, Summaries.Figures.Brief) : "";

    private static string[] Cells(DrawnFigure figure) =>
        [figure.Name, Show(figure.Value), Show(figure.Spread.Median), Show(figure.Spread.From), Show(figure.Spread.To)];
}
