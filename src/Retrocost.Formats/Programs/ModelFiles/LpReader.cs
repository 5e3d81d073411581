using Retrocost.Common;
using Retrocost.Formats.Text;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>Reads the CPLEX LP format, section by section.</summary>
internal sealed class LpReader
{
    private const int MostStrayColumns = 5;

    private readonly ProgramDraft draft;
    private readonly LpTokens tokens;
    private readonly LpSums sums;
    private readonly LpRows rows;

    private LpReader(TextLines lines)
    {
        draft = new(lines.Path);
        tokens = new(new LpLines(lines, draft), draft);
        sums = new(tokens, draft);
        rows = new(tokens, sums, draft);
    }

    public static ProgramDraft Read(string path, ReadContext context)
    {
        using var lines = new TextLines(path, FileLimits.Model, context);
        try
        {
            return new LpReader(lines).Read();
        }
        catch (InputException exception) when (exception.Errors[0].Line > 0)
        {
            LpSolveFormat.Refuse(path, context);
            throw;
        }
    }

    private ProgramDraft Read()
    {
        ReadObjective();
        var section = LpSection.None;
        for (var heading = tokens.Heading(); heading.Section != LpSection.End; heading = tokens.Heading())
        {
            if (heading.Section == LpSection.None)
                ReadStatement(section);
            else
                section = Take(heading, after: section);
        }

        ReadEnd();
        WarnOfAlgebra();
        rows.NameTheUnnamed();
        return draft;
    }

    private LpSection Take(LpHeading heading, LpSection after = LpSection.None)
    {
        if (after is LpSection.Integers or LpSection.Binaries)
            WarnIfColumn(tokens[0]);
        tokens.HeadingIndent = tokens[0].Indent;
        for (var token = 0; token < heading.Tokens; token++)
            tokens.Take();
        while (tokens[0].Kind == TokenKind.Colon)
            tokens.Take();
        return heading.Section;
    }

    /// <summary>Where a list of columns is not indented, nothing tells one named bin from a heading.</summary>
    private void WarnIfColumn(Token heading)
    {
        var isListIndented = tokens[1].StartsLine && tokens[1].Indent > heading.Indent;
        if (draft.Find(heading.Text) < 0 || isListIndented)
            return;
        draft.Warn(
            "column-or-section",
            heading.Line,
            $"{Words.Quote(heading.Text)} is read as a section's heading. If it is the column of that name, indent it."
        );
    }

    private void ReadObjective()
    {
        var first = tokens.Take();
        tokens.HeadingIndent = first.Indent;
        if (first.Kind == TokenKind.End)
            throw Error(first, "the file is empty.");

        draft.Program.Maximise = LpKeywords.Sense(first.Text)
            ?? throw Error(first, $"an LP file begins with Minimize or Maximize, not {Words.Quote(first.Text)}.");
        if (tokens[0].Kind == TokenKind.Colon)
            tokens.Take();
        if (tokens[0].Is("multi") && tokens[2].Text.StartsWith("objective", StringComparison.OrdinalIgnoreCase))
            throw draft.NotLinear("multiple objectives", first.Line);

        tokens.TakeLabel();
        draft.Program.Constant = draft.Coefficient(sums.Read(), first.Line);
        foreach (var (column, cost) in sums.Terms)
            draft.Program.Columns[column].Cost = cost;
    }

    private void ReadEnd()
    {
        if (tokens[0].Kind == TokenKind.End)
            draft.Warn("may-be-cut-short", tokens[0].Line, "the file has no End. Check that it is not cut short.");

        Take(tokens.Heading());
        if (tokens[0].Kind != TokenKind.End)
            throw Error(tokens[0], "there is more text after End.");
    }

    private void ReadStatement(LpSection section)
    {
        var line = tokens[0].Line;
        switch (section)
        {
            case LpSection.Rows:
                rows.Read();
                break;
            case LpSection.Bounds:
                ReadBound(line);
                break;
            case LpSection.Integers or LpSection.Binaries:
                ReadInteger(isBinary: section == LpSection.Binaries, line);
                break;
            case LpSection.Sets:
                throw draft.NotLinear("special ordered sets (SOS)", line);
            case LpSection.GeneralConstraints:
                throw draft.NotLinear("general or piecewise-linear constraints", line);
            case LpSection.SemiContinuous:
                throw draft.NotLinear("semi-continuous columns", line);
            default:
                throw tokens.Unexpected("+, - or Subject To");
        }
    }

    /// <summary>Reads x free, x ≤ 4, 1 ≤ x or 1 ≤ x ≤ 4.</summary>
    private void ReadBound(int line)
    {
        if (tokens[0].Kind != TokenKind.Name)
        {
            var value = sums.ReadNumber();
            var comparison = LpTokens.Reversed(tokens.TakeComparison());
            var bounded = ReadColumn();
            Bound(bounded, comparison, value, line);
            if (tokens[0].Kind == TokenKind.Comparison)
                Bound(bounded, tokens.TakeComparison(), sums.ReadNumber(), line);
            return;
        }

        var column = ReadColumn();
        if (tokens[0].Is("free"))
        {
            tokens.Take();
            draft.Bound(column, double.NegativeInfinity, double.PositiveInfinity, line);
        }
        else
        {
            Bound(column, tokens.TakeComparison(), sums.ReadNumber(), line);
        }
    }

    private void Bound(int column, string comparison, double value, int line) =>
        draft.Bound(column, comparison == "<" ? null : value, comparison == ">" ? null : value, line);

    private void ReadInteger(bool isBinary, int line)
    {
        var number = ReadColumn();
        var column = draft.Program.Columns[number];
        column.IsInteger = true;
        if (isBinary)
            draft.Bound(number, Math.Max(0, column.Lower), Math.Min(1, column.Upper), line);
    }

    /// <summary>Reads the name of a column that the objective or a row should have used.</summary>
    private int ReadColumn()
    {
        if (tokens[0].Kind != TokenKind.Name)
            throw tokens.Unexpected("a column's name");

        var name = tokens.Take();
        if (draft.Find(name.Text) < 0 && draft.WarningCount < MostStrayColumns)
        {
            var column = Words.Quote(name.Text);
            draft.Warn(
                "unused-column",
                name.Line,
                $"the column {column} is in no row and not in the objective.{draft.Hint(name.Text)}"
            );
        }

        return draft.Column(name.Text, name.Line);
    }

    private void WarnOfAlgebra()
    {
        if (draft.Program.Columns.Find(LooksLikeAlgebra) is not { } odd)
            return;

        draft.Warn(
            "odd-name",
            odd.Line,
            $"{Words.Quote(odd.Name)} is read as the name of a column. An LP file has no brackets round sums and no "
                + "division, so multiply them out if that is meant."
        );
    }

    /// <summary>Names may hold these signs, so 2(x + y) and x/2 are legal, but seldom mean what they say.</summary>
    private bool LooksLikeAlgebra(FlatColumn column)
    {
        var name = column.Name.AsSpan();
        var slash = name.LastIndexOf('/');
        var dividesColumn = slash > 0 && draft.Find(name[..slash]) >= 0;
        return name[0] == '(' || name.Count('(') != name.Count(')') || dividesColumn;
    }

    private InputException Error(Token token, string message) => new(draft.Path, token.Line, message);
}
