using Retrocost.Forward;

namespace Retrocost.Results;

/// <summary>The best policy or plan under the old costs, beside which the given one is shown.</summary>
/// <param name="Best">The model solved as it stands, or null where that was out of reach.</param>
/// <param name="IsCutShort">
/// Whether that is over the listed periods alone, whose last ones ignore what follows, as for a staged program.
/// </param>
/// <param name="Detour">Where it is cut short: the best plan that rejoins the given one, if that saves anything.</param>
internal sealed record Comparison(ForwardResult? Best, bool IsCutShort, Detour? Detour)
{
    /// <summary>What the given policy or plan loses over all time, or null if that is not known.</summary>
    public double? OldLoss
    {
        get
        {
            if (IsCutShort || Best is not { GivenObjective: { } given, Objective: { } best })
                return null;
            return Best.PolicyIsOptimal == true ? 0 : Math.Abs(given - best);
        }
    }
}
