using System.Globalization;
using Retrocost.Common;

namespace Retrocost.Formats.Tables;

/// <summary>Says what was assumed of a table's columns: the roles that were guessed, and what is not read.</summary>
internal sealed class HeaderNotes(TableBody body)
{
    private const int MostWarnings = 5;

    // These stand for a role, but as often for something else.
    private static readonly string[] LooseHeaders = ["n", "freq", "frequency", "size", "w"];

    private readonly Header header = body.Header;

    public void Warn()
    {
        var guesses = body.Shape.All.Where(IsGuessed).Select(role => $"{Quoted(header[role])} for the {role.Name}");
        if (guesses.Any())
            Warn("header-guessed", $"taken by a guess at the header: {Words.List(guesses)}. --columns changes that.");

        var unread = header.Free.Where(MayMeanSomething).ToList();
        var missing = body.Shape.Optional.Where(role => !header.Has(role)).Select(role => role.Name).ToList();
        foreach (var column in unread.Take(MostWarnings))
        {
            var hint = Words.DidYouMean(header.Bare[column], missing);
            Warn("column-ignored", $"the column {Quoted(column)} is ignored.{hint}");
        }

        if (unread.Count > MostWarnings)
            Warn("column-ignored", $"so are the columns {Words.List(unread.Skip(MostWarnings).Select(Quoted), 20)}.");
    }

    private bool IsGuessed(Role role)
    {
        if (!header.Has(role) || body.Context.Columns.For(role.Matches).Any())
            return false;

        var word = header.Bare[header[role]];
        var isPartOfState = header.StateParts.Length > 0 && (role == Role.State || role == Role.Next);
        var isSaidByPosition = word is ['v', 'a', 'r', _];
        if (isPartOfState || isSaidByPosition || role.IsOwnName(word))
            return false;
        return LooseHeaders.Contains(word) || role.LastResorts.Contains(word);
    }

    /// <summary>Row numbers, notes and the totals of a matrix are in too many tables to be worth a word.</summary>
    private bool MayMeanSomething(int column)
    {
        var word = header.Bare[column];
        if (Bystanders.MayBeIndex(word))
            return !NumbersTheRows(column);
        return word is "sum" or "total" ? header.Keys is null : !Bystanders.Includes(word);
    }

    private bool NumbersTheRows(int column)
    {
        var cells = body.Sample.Select(row => row.ElementAtOrDefault(column)).Where(cell => cell?.Length > 0).ToList();
        var areWhole = cells.TrueForAll(cell => long.TryParse(cell, CultureInfo.InvariantCulture, out _));
        return areWhole && cells.Distinct().Count() == cells.Count;
    }

    private string Quoted(int column) => Words.Quote(header.Cells[column]);

    private void Warn(string code, string message) =>
        body.Context.Diagnostics.Warn(code, body.Source.Name, header.Line, message);
}
