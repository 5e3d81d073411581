namespace Retrocost.Formats.Summaries;

internal static class TieHint
{
    public static readonly TimeSpan LongSearch = TimeSpan.FromSeconds(5);

    public static string? DuringLongSearch(Problem problem) => Advice.DuringLongSearch(problem.Posed);
}
