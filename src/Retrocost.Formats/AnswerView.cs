using Retrocost.Formats.Answers;
using Retrocost.Formats.Checking;
using Retrocost.Formats.Output;
using Retrocost.Formats.Report;
using Retrocost.Formats.Summaries;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats;

/// <summary>
/// An answer as people and scripts read it: its text, its JSON, its tables, its report and its folder.
/// </summary>
public sealed class AnswerView : ResultView
{
    private readonly Digest digest;

    /// <param name="answer">The answer.</param>
    /// <param name="by">
    /// What to sum the changes and the exceptions by: "state", "action", "period" or a part of the state. By default,
    /// many changes are summed by whichever tells them apart best.
    /// </param>
    /// <exception cref="InputException">The model has nothing of that name to sum by.</exception>
    public AnswerView(Answer answer, IReadOnlyList<string>? by = null) => digest = new(answer, by);

    /// <summary>The names of the tables that this answer has, such as "changes.csv".</summary>
    public IReadOnlyList<string> Tables => [.. new AnswerTables(digest).All().Select(table => table.FileName)];

    /// <summary>Refuses what the model cannot be summed by. Worth doing before a long solve.</summary>
    /// <exception cref="InputException">The model has nothing of that name to sum by.</exception>
    public static void CheckBy(Problem problem, IReadOnlyList<string> by) =>
        by.ToList().ForEach(name => new Places(problem.Posed).FacetNamed(name));

    /// <summary>What to suggest while a search proves long, or null if nothing would shorten it.</summary>
    public static string? HintForLongSearch(Problem problem) => Advice.DuringLongSearch(problem.Posed);

    /// <inheritdoc/>
    public override void WriteText(TextWriter output, string? savedIn = null) =>
        TextLayout.Write(output, new AnswerText(digest, savedIn).Passages());

    /// <inheritdoc/>
    public override void WriteJson(TextWriter output) => ResultJson.Write(output, digest);

    /// <summary>Writes report.html.</summary>
    public void WriteReport(TextWriter output) => new AnswerReport(digest, new HtmlPage(output)).Write();

    /// <summary>Writes one of <see cref="Tables"/> as CSV, and closes the writer.</summary>
    /// <exception cref="ArgumentException">The answer has no such table.</exception>
    public void WriteTable(string name, TextWriter output)
    {
        var table = new AnswerTables(digest).All().FirstOrDefault(table => table.FileName == name);
        if (table is null)
            throw new ArgumentException($"This answer has no table {name}.", nameof(name));
        table.Write(output);
    }

    /// <inheritdoc/>
    public override void WriteFiles(Func<string, TextWriter> create)
    {
        var answer = digest.Answer;
        var problem = answer.Problem;
        RequireFilesCanHold(problem);

        CreateFile file = create.Invoke;
        file.Write(ResultJson.FileName, WriteJson);
        foreach (var table in new AnswerTables(digest).All())
            table.Write(create(table.FileName));
        ProblemWriter.Write(problem, name => create($"{SavedAnswer.Input}/{name}"));
        if (answer.Costs is not null)
            ProblemWriter.Write(answer.WithNewCosts().Posed, file, forSolvers: true);
        new Certificate(problem, answer.Attempt.Builder).Write(answer.Attempt.Evidence, file);
        RivalsFile.Write(problem, file);
        file.Write(HtmlPage.FileName, WriteReport);
    }

    private static void RequireFilesCanHold(PosedProblem problem)
    {
        const string Instead = "Answer.Verify checks its answer in memory.";
        if (problem.Timeline.IsEndless)
            throw new InputException($"a model that never repeats cannot be saved as files. {Instead}");
        if (problem is ProgramProblem program && HasPriceBoundsByRow(program.Model))
        {
            throw new InputException(
                $"files cannot hold a price bound for each row. Use Controls.PriceBound. As it is, {Instead}"
            );
        }
    }

    private static bool HasPriceBoundsByRow(ProgramModel model) =>
        Enumerable
            .Range(0, model.Timeline.Periods)
            .SelectMany(period => model.PeriodAt(period).Rows)
            .Any(row => row.PriceBound is not null);
}
