using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Tables;

/// <summary>Reads the numbers of one table, and settles whether 1,234 is about a thousand or about one.</summary>
/// <param name="file">The table's name.</param>
/// <param name="separator">What separates its cells, or 0 for a sheet.</param>
/// <param name="context">The decimal mark as set, or as other tables show it.</param>
/// <param name="allCells">The table's numbers, which are searched if a doubtful one comes before a clear one.</param>
internal sealed class TableNumbers(string file, char separator, ReadContext context, Func<IEnumerable<string>> allCells)
{
    private char mark = context.DecimalMark;
    private bool hasSearched;
    private bool hasBothMarks;
    private bool hasWarned;
    private Doubtful? firstDoubtful;
    private string? currency;

    /// <param name="cell">The cell's text.</param>
    /// <param name="isStored">Whether a sheet stores it as a number, which leaves no doubt.</param>
    /// <param name="line">Its line.</param>
    /// <param name="number">What it is.</param>
    public bool TryRead(ReadOnlySpan<char> cell, bool isStored, int line, out PrintedNumber number)
    {
        if (!TryReadSmall(cell, isStored, line, out number))
        {
            return false;
        }

        if (number.IsAmbiguous && !isStored)
        {
            firstDoubtful ??= new(cell.ToString(), line);
            RequireOneMark();
            if (DecimalMark(number.Mark) != number.Mark)
            {
                number = number.AsThousands;
            }
        }

        return true;
    }

    /// <summary>Reads a number that cannot have thousands, such as a probability.</summary>
    public bool TryReadSmall(ReadOnlySpan<char> cell, bool isStored, int line, out PrintedNumber number)
    {
        if (!PrintedNumber.TryPlain(cell, out number) && !TryFormatted(cell, line, out number))
        {
            return false;
        }

        if (number.Mark != mark && number.Mark != 0 && !number.IsAmbiguous && !isStored)
        {
            Notice(number.Mark);
        }

        return true;
    }

    private void Notice(char shown)
    {
        if (mark == 0)
        {
            mark = shown;
            context.SeenDecimalMark = new(shown, file, separator);
            return;
        }

        hasBothMarks = true;
        RequireOneMark();
    }

    private void RequireOneMark()
    {
        if (hasBothMarks && context.DecimalMark == 0 && firstDoubtful is not null)
        {
            throw Doubt("this table has both decimal points and decimal commas");
        }
    }

    private bool TryFormatted(ReadOnlySpan<char> cell, int line, out PrintedNumber number)
    {
        if (!PrintedNumber.TryParse(cell, out number, out var own))
        {
            return false;
        }

        currency ??= own;
        if (own is not null && own != currency)
        {
            throw new InputException(
                file,
                line,
                $"{Words.Quote(cell)} is in another currency than the earlier {currency}. Convert all amounts to one."
            );
        }

        return true;
    }

    private char DecimalMark(char shown)
    {
        if (mark == 0 && !hasSearched)
        {
            hasSearched = true;
            mark = allCells().Select(ClearMark).FirstOrDefault(found => found != 0);
        }

        return mark != 0 ? mark : Guess(shown);
    }

    private static char ClearMark(string cell) =>
        PrintedNumber.TryParse(cell, out var number, out _) && !number.IsAmbiguous ? number.Mark : '\0';

    /// <summary>The decimal mark of a table in which no number shows it.</summary>
    private char Guess(char shown)
    {
        var seen = context.SeenDecimalMark;
        var isEuroWithPoint = currency == "€" && shown == '.';
        if (isEuroWithPoint && seen?.Mark != ',')
        {
            throw Doubt("no other number in its table shows which");
        }

        // Commas separate cells where points mark decimals, and pounds and dollars have points.
        var isPointCurrency = currency is "$" or "£";
        var isPointTable = separator == ',' && (shown == '.' || seen?.Mark == '.');
        if ((isPointTable && !isEuroWithPoint) || (isPointCurrency && seen?.Mark != ','))
        {
            return '.';
        }

        // Semicolons, and numbers that a sheet holds as text, are signs of another country's spelling.
        var isForeign = separator is ';' or '\0';
        if (seen is not null && (!isForeign || seen.Mark == ',' || seen.Separator == separator))
        {
            return Assume(seen.Mark, shown, $", as in {Path.GetFileName(seen.File)}");
        }

        if (isForeign || (shown == ',' && separator != ','))
        {
            throw Doubt("no other number in its table shows which");
        }

        return Assume('.', shown, "");
    }

    private char Assume(char assumed, char shown, string why)
    {
        if (!hasWarned)
        {
            hasWarned = true;
            context.Diagnostics.Warn(
                "decimal-mark-guessed",
                file,
                firstDoubtful!.Line,
                Assumption(assumed, shown, why)
            );
        }

        return assumed;
    }

    private string Assumption(char assumed, char shown, string why)
    {
        var meaning = assumed == shown ? "mark decimals" : "separate thousands";
        var otherMeaning = assumed == shown ? "separates thousands" : "marks decimals";
        return $"the {NameOf(shown)} in {Words.Quote(firstDoubtful!.Text)} is taken to {meaning}{why}. "
            + $"If it {otherMeaning}, set decimal to '{NameOf(assumed == '.' ? ',' : '.')}'.";
    }

    private static string NameOf(char mark) => mark == '.' ? "point" : "comma";

    private InputException Doubt(string why) =>
        new(
            file,
            firstDoubtful!.Line,
            $"{Words.Quote(firstDoubtful.Text)} could have decimals or thousands, and {why}. "
                + "Set decimal to 'point' or 'comma', or save the numbers without separators for thousands."
        );

    private sealed record Doubtful(string Text, int Line);
}
