using Retrocost.Formats.Answers;
using Retrocost.Formats.Report;
using Retrocost.Formats.Summaries;

namespace Retrocost.Formats;

/// <summary>An answer as people and scripts read it: its text, its JSON, its tables, its report and its folder.</summary>
public sealed class AnswerView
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

    /// <summary>Writes what the terminal shows.</summary>
    /// <param name="output">Where to.</param>
    /// <param name="savedIn">The folder that the text should point to, if the answer was saved.</param>
    public void WriteText(TextWriter output, string? savedIn = null) =>
        TextLayout.Write(output, new AnswerText(digest, savedIn).Passages());

    /// <summary>Writes result.json.</summary>
    public void WriteJson(TextWriter output) => ResultJson.Write(output, digest);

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

    /// <summary>Saves the answer as <see cref="AnswerFolder.Write(Answer, string)"/> does.</summary>
    /// <exception cref="InputException">
    /// The folder holds other files or cannot be written, or files cannot hold the model.
    /// </exception>
    public void Save(string folder) => AnswerFolder.Write(digest, folder);
}
