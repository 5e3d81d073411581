using Retrocost.Formats.Answers;
using Retrocost.Formats.Checking;
using Retrocost.Formats.Output;
using Retrocost.Formats.Report;
using Retrocost.Formats.Summaries;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Formats;

/// <summary>Saves an answer as a folder that is whole on its own, and checks such a folder.</summary>
public static class AnswerFolder
{
    /// <summary>
    /// Writes the result, the changes, the problem with its new costs, the input, the certificate and the report.
    /// The folder appears complete or not at all. An earlier answer there is replaced, if it is untouched.
    /// </summary>
    /// <exception cref="InputException">
    /// The folder holds other files or cannot be written, or files cannot hold the model.
    /// </exception>
    public static void Write(Answer answer, string folder) => Write(new Digest(answer), folder);

    /// <summary>Writes a model's own solution: the best policy or plan, its prices, and where the given one loses.</summary>
    /// <exception cref="InputException">The folder holds other files or cannot be written.</exception>
    public static void Write(Problem problem, ForwardResult result, string folder) =>
        OutputFolder.Write(folder, ForwardJson.FileName, create =>
        {
            create.Write(ForwardJson.FileName, file => ForwardJson.Write(file, problem, result));
            new ForwardFiles(problem.Posed, create).Write(result);
        });

    /// <summary>
    /// Checks a saved answer without solving anything, and returns what fails: nothing, if it is sound.
    /// </summary>
    /// <exception cref="InputException">The folder is not an answer.</exception>
    public static IReadOnlyList<string> Verify(string folder) => Examine(folder).Faults;

    /// <summary>Checks a saved answer as <see cref="Verify"/> does, and also says what could not be checked.</summary>
    /// <exception cref="InputException">The folder is not an answer.</exception>
    public static Verdict Examine(string folder) => new SavedAnswer(folder).Examine();

    internal static void Write(Digest digest, string folder)
    {
        RequireFilesCanHold(digest.Answer.Problem);
        OutputFolder.Write(folder, ResultJson.FileName, create => WriteFiles(digest, create));
    }

    private static void WriteFiles(Digest digest, CreateFile create)
    {
        var answer = digest.Answer;
        var (problem, builder, _) = answer.Attempt;
        create.Write(ResultJson.FileName, file => ResultJson.Write(file, digest));
        foreach (var table in new AnswerTables(digest).All())
            table.Write(create(table.FileName));
        ProblemWriter.Write(problem, name => create($"{SavedAnswer.Input}/{name}"));
        if (answer.Costs is not null)
            ProblemWriter.Write(answer.WithNewCosts().Posed, create, forSolvers: true);
        new Certificate(problem, builder).Write(answer.Attempt.Evidence, create);
        RivalsFile.Write(problem, create);

        using var report = create(HtmlPage.FileName);
        new AnswerReport(digest, new HtmlPage(report)).Write();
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
