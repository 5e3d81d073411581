namespace Retrocost.Models.Processes;

/// <summary>What the controls come to for one decision process.</summary>
internal static class ProcessControls
{
    /// <summary>Checks them against the model, and fills in the defaults that depend on it.</summary>
    public static Controls WithDefaults(Controls controls, ProcessModel model)
    {
        if (controls.PriceBound is not null)
        {
            throw new InputException(
                "priceBound is for staged programs. The prices of a decision process are bounded through costBound."
            );
        }

        if (controls.Distance == DistanceKind.Payout)
            controls = ForPayout(controls, model);

        // With weights that never fall, only lasting changes have a finite distance.
        var mustLast = model.MustReachAnEnd && controls is { WeightDecay: null or 1, Parameters: null };
        return mustLast ? controls with { TieOverTime = true } : controls;
    }

    public static IEnumerable<Warning> Ignored(Controls controls, ProcessModel model)
    {
        if (controls is { Distance: DistanceKind.Payout, WeightDecay: not null } && !model.MustReachAnEnd)
            yield return new(
                "setting-ignored",
                "weightDecay is ignored, because a payout weighs each change by how often it is met."
            );
        if (controls is { Parameters: not null, CostBound: not null })
            yield return new(
                "setting-ignored",
                "costBound is ignored, because costs move only through the parameters."
            );
    }

    private static Controls ForPayout(Controls controls, ProcessModel model)
    {
        if (model.Timeline.IsEndless)
            throw new InputException("a payout needs a process that repeats or ends. Use the distance sum.");
        if (controls.StatesAllow || controls.Parameters is not null)
            return controls;
        return controls with { Allow = model.Maximise ? Allow.Increase : Allow.Decrease };
    }
}
