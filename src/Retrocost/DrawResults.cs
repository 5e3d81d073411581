namespace Retrocost;

/// <summary>The answer for one draw of the counts, or for one sampled model.</summary>
public sealed record Draw
{
    internal Draw(string name, SolveStatus status)
    {
        Name = name;
        Status = status;
    }

    /// <summary>The draw's number, from 1, or the model's name.</summary>
    public string Name { get; }

    /// <summary>How its solve ended.</summary>
    public SolveStatus Status { get; }

    /// <summary>The distance of its costs, or null if it has none.</summary>
    public double? Distance { get; internal init; }

    /// <summary>
    /// How much worse than the best one the policy is under the old costs, or null if that is not known.
    /// </summary>
    public double? OldLoss { get; internal init; }

    /// <summary>With <see cref="Controls.Within"/>: the same under the new costs.</summary>
    public double? Loss { get; internal init; }

    /// <summary>The new value of each parameter. Empty if there are no new costs.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; internal init; } = new Dictionary<string, double>();
}

/// <summary>The median of a figure over the draws, and the range that holds the middle 95% of them.</summary>
/// <param name="Median">The median.</param>
/// <param name="From">The 2.5th percentile.</param>
/// <param name="To">The 97.5th percentile.</param>
public sealed record Spread(double Median, double From, double To)
{
    /// <summary>Null where there are no figures.</summary>
    internal static Spread? Of(IEnumerable<double?> figures)
    {
        var sorted = figures.OfType<double>().Order().ToList();
        return sorted.Count == 0 ? null : new(Quantile(0.5), Quantile(0.025), Quantile(0.975));

        double Quantile(double share)
        {
            var place = share * (sorted.Count - 1);
            var below = sorted[(int)place];
            return below + ((place - (int)place) * (sorted[(int)Math.Ceiling(place)] - below));
        }
    }
}

/// <summary>How many of the draws are done.</summary>
/// <param name="Done">Those that are done.</param>
/// <param name="Total">All of them.</param>
public sealed record DrawProgress(int Done, int Total);

/// <summary>
/// How far an answer depends on the chance in its data. This is evidence, and no part of the proof, which is about the
/// model as it is given.
/// </summary>
public sealed class DrawResults
{
    internal DrawResults(IReadOnlyList<Draw> all) => All = all;

    /// <summary>Each draw or sampled model, in order.</summary>
    public IReadOnlyList<Draw> All { get; }

    /// <summary>The seed from which the counts were drawn, or null for the sampled models of a table.</summary>
    public int? Seed { get; internal init; }

    /// <summary>How many draws were made again, because the policy never ended in them.</summary>
    public int Redrawn { get; internal init; }

    /// <summary>The distance, over the draws whose bounds met.</summary>
    public Spread? Distance => Spread.Of(Solved.Select(draw => draw.Distance));

    /// <summary>The loss under the old costs, over all draws in which it is known.</summary>
    public Spread? OldLoss => Spread.Of(All.Select(draw => draw.OldLoss));

    /// <summary>The loss under the new costs, over the draws whose bounds met.</summary>
    public Spread? Loss => Spread.Of(Solved.Select(draw => draw.Loss));

    /// <summary>Each parameter's new value, over the draws whose bounds met.</summary>
    public IReadOnlyDictionary<string, Spread> Parameters =>
        field ??= Solved
            .SelectMany(draw => draw.Parameters)
            .GroupBy(parameter => parameter.Key, parameter => (double?)parameter.Value)
            .ToDictionary(values => values.Key, values => Spread.Of(values)!);

    /// <summary>
    /// What the best policy of one half of the observed moves gains over the given policy on the other half, as the
    /// mean over random splits. Null for sampled models.
    /// </summary>
    public double? HeldOutLoss { get; internal init; }

    /// <summary>The standard deviation of that gain from one split to another.</summary>
    public double? HeldOutDeviation { get; internal init; }

    /// <summary>
    /// Where <see cref="HeldOutLoss"/> is under half of the answer's old loss: the share of that loss, up to 1, which
    /// does not survive the test. Otherwise null.
    /// </summary>
    public double? ChanceShare =>
        HeldOutLoss < MainLoss / 2 && MainLoss > 0 ? Math.Min(1, 1 - (HeldOutLoss / MainLoss).Value) : null;

    /// <summary>The old loss in the model as it is given.</summary>
    internal double? MainLoss { get; init; }

    internal IEnumerable<Draw> Solved => All.Where(draw => draw.Status == SolveStatus.Optimal);
}
