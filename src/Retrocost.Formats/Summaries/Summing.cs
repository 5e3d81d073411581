using System.Globalization;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Summaries;

/// <summary>A change or a loss at one place, with 0 for what it is not.</summary>
/// <param name="Period">The period, counted from 0.</param>
/// <param name="Name">The state or the column.</param>
/// <param name="Action">The action, in a decision process.</param>
internal readonly record struct Summand(int Period, string Name, string? Action)
{
    public double Change { get; init; }
    public double Share { get; init; }
    public double OldLoss { get; init; }
    public double Loss { get; init; }

    public static Summand Of(CostChange change) =>
        new(change.Place.Period, change.Name, change.Action) { Change = change.Change, Share = change.Share ?? 0 };

    public static Summand Of(LossPart part) =>
        new(part.Place.Period, part.Name, part.Action) { OldLoss = part.OldLoss, Loss = part.Loss };
}

/// <summary>The terms that have the same level of each facet.</summary>
internal sealed record Tally(string[] Levels, List<Summand> Terms)
{
    public List<double> Changes { get; } = [.. Terms.Select(term => term.Change).Where(change => change != 0)];
    public double Share => Terms.Sum(term => term.Share);
    public double OldLoss => Terms.Sum(term => term.OldLoss);
    public double Loss => Terms.Sum(term => term.Loss);
}

/// <summary>An answer's changes and losses, summed by some facets, in the order of their levels.</summary>
internal sealed record Breakdown(List<Facet> Facets, List<Tally> Tallies)
{
    /// <summary>Such as "sex and age".</summary>
    public string By => Words.List(Facets.Select(facet => facet.Name));
}

/// <summary>Sums changes and losses by the period, the state, the action or a part of the state.</summary>
/// <param name="problem">The problem.</param>
/// <param name="timeline">The timeline of the new costs.</param>
/// <param name="terms">What is summed.</param>
internal sealed class Summing(PosedProblem problem, Timeline timeline, List<Summand> terms)
{
    // What a reader takes in at a glance. More levels are joined into bands, where they lie on a scale.
    private const int MostLevels = 12;

    private readonly Places places = new(problem);
    private readonly PeriodRanges periods = new(problem, timeline);

    /// <summary>Names that are all numbers go by size. Others keep their order.</summary>
    public static List<string> InOrder(IReadOnlyCollection<string> names) =>
        AreNumbers(names) ? [.. names.OrderBy(name => double.Parse(name, CultureInfo.InvariantCulture))] : [.. names];

    public Breakdown By(List<Facet> facets)
    {
        var ranks = facets.ConvertAll(facet => Ranks(InOrder(DecisionsByLevel(facet).Keys)));
        var tallies = terms
            .GroupBy(term => string.Join('\0', facets.Select(facet => LevelOf(facet, term))))
            .Select(same => new Tally([.. facets.Select(facet => LevelOf(facet, same.First()))], [.. same]));
        foreach (var (k, rank) in ranks.Index().Reverse())
            tallies = tallies.OrderBy(tally => rank[tally.Levels[k]]);
        return new(facets, [.. tallies]);
    }

    /// <summary>The sums by the one facet that tells most about a value. Null if none tells anything.</summary>
    public Breakdown? MostTelling(Func<Summand, double> value)
    {
        Breakdown? best = null;
        double mostTold = 0;
        foreach (var facet in places.Facets)
        {
            var decisions = DecisionsByLevel(facet);
            var bands = BandsOf(facet, InOrder(decisions.Keys));

            // Sums by state would only list the largest decisions again.
            if (facet.Kind == FacetKind.State && bands.Count > MostLevels)
                continue;

            var byLevel = terms.ToLookup(term => LevelOf(facet, term));
            var tallies = bands.ConvertAll(band => new Tally(
                [Name([.. band.Where(byLevel.Contains)])],
                [.. band.SelectMany(level => byLevel[level])]
            ));
            var sizes = bands.Zip(tallies, (band, tally) =>
                Math.Max(band.Sum(level => decisions[level]), tally.Changes.Count)
            );
            var told = MeanSquareBetween(tallies.ConvertAll(tally => tally.Terms.Sum(value)), [.. sizes]);
            var shown = tallies.FindAll(tally => tally.Terms.Exists(term => value(term) != 0 || term.OldLoss > 0));
            if (told > mostTold && bands.Count > 1)
            {
                mostTold = told;
                best = new([facet], Largest(shown, value));
            }
        }

        return best;

        static string Name(string[] inUse) =>
            inUse is [var first, .., var last] ? $"{first} to {last}" : string.Concat(inUse);
    }

    public static bool AreNumbers(IEnumerable<string> names) =>
        names.All(name => double.TryParse(name, CultureInfo.InvariantCulture, out _));

    public static Dictionary<string, int> Ranks(List<string> levels) =>
        levels.Index().ToDictionary(level => level.Item, level => level.Index);

    /// <summary>As in an analysis of variance, which gives no credit for merely having many groups.</summary>
    private static double MeanSquareBetween(List<double> sums, List<double> sizes)
    {
        var mean = sums.Sum() / sizes.Sum();
        var squares = sums.Zip(sizes, (sum, size) => size > 0 ? size * Math.Pow((sum / size) - mean, 2) : 0);
        return squares.Sum() / Math.Max(1, sizes.Count(size => size > 0) - 1);
    }

    /// <summary>Of too many tallies, the largest keep their places and the others become one.</summary>
    private static List<Tally> Largest(List<Tally> tallies, Func<Summand, double> value)
    {
        if (tallies.Count <= MostLevels)
            return tallies;
        var small = tallies
            .OrderByDescending(tally => tally.Terms.Sum(term => Math.Abs(value(term))))
            .Skip(MostLevels - 1)
            .ToList();
        return
        [
            .. tallies.Except(small),
            new([$"{small.Count:N0} others"], [.. small.SelectMany(tally => tally.Terms)]),
        ];
    }

    /// <summary>Many levels that lie on a scale are joined. Any others stay apart.</summary>
    private List<string[]> BandsOf(Facet facet, List<string> levels)
    {
        var joins = levels.Count > MostLevels && places.IsScale(facet, levels);
        return [.. levels.Chunk(joins ? (levels.Count + MostLevels - 1) / MostLevels : 1)];
    }

    private string LevelOf(Facet facet, Summand term) =>
        facet.Kind switch
        {
            FacetKind.Period => periods.Season(term.Period),
            FacetKind.State => term.Name,
            FacetKind.Action => term.Action!,
            _ => places.Parts.Of(term.Name)[facet.Part],
        };

    /// <summary>
    /// All the levels in the model's order, each with about how many decisions the policy or plan makes there. The
    /// first period stands for all.
    /// </summary>
    private OrderedDictionary<string, double> DecisionsByLevel(Facet facet)
    {
        OrderedDictionary<string, double> counts = [];
        var positions = problem.StructureAt(0).Positions;
        if (facet.Kind == FacetKind.Period)
        {
            var made = positions.Count(position => position == Position.Own);
            for (var period = 0; period < timeline.Periods; period++)
                Count(new(period, "", null), made);
        }
        else
        {
            for (var column = 0; column < positions.Length; column++)
            {
                var decision = problem.Wording.DecisionAt(0, column);
                Count(new(0, decision.Name, decision.Action), positions[column] == Position.Own ? timeline.Periods : 0);
            }
        }

        foreach (var unseen in terms.Where(term => !counts.ContainsKey(LevelOf(facet, term))).ToList())
            Count(unseen, 1);
        return counts;

        void Count(Summand term, int decisions)
        {
            var level = LevelOf(facet, term);
            counts[level] = counts.GetValueOrDefault(level) + decisions;
        }
    }
}
