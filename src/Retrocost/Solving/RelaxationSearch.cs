using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>
/// The feasibility relaxation: lets every limit be passed at a price, and minimises that alone. That is again an
/// inverse problem, whose old costs are the limits, so the same search solves it.
/// </summary>
internal static class RelaxationSearch
{
    private const double Tolerance = 1e-5;

    private const string NotFoundInTime =
        "No allowed costs work, and that is proven. The least easing of the limits would have taken longer to find, "
        + "so none is listed. A shorter --horizon, or a smaller part of the model, may show one.";

    /// <summary>
    /// The relaxation of a program that seems to have no solution. Where its ray has proven that already, and the
    /// program is large, the verdict waits for the relaxation only briefly.
    /// </summary>
    public static FeasibilityRelaxation After(
        ProvenBounds bounds,
        SolveOptions options,
        EngineChoice engines,
        CancellationToken cancellation
    )
    {
        var program = bounds.Program;
        if (bounds.Ray is not { } ray)
            return OfSharedLimits(program, options, engines, cancellation)
                ?? Find(program.Form, options, engines, program.Horizon, cancellation);

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var time = engines.IsSmall(program) ? Timeout.InfiniteTimeSpan : engines.Thresholds.RelaxationTime;
        if (time == TimeSpan.Zero)
            limit.Cancel();
        limit.CancelAfter(time);
        var relaxation = Find(program.Form, options, engines, program.Horizon, Pricing.SharedFirst, limit.Token);
        if (!limit.IsCancellationRequested)
            return relaxation with { Proof = relaxation.Proof ?? ray };

        engines.Diagnostics.Warn("easing-not-found", NotFoundInTime);
        return new(ray, null, [], null);
    }

    public static FeasibilityRelaxation Find(
        InverseForm form,
        SolveOptions options,
        EngineChoice engines,
        int horizon,
        CancellationToken cancellation
    )
    {
        var relaxation = Find(form, options, engines, horizon, Pricing.SharedFirst, cancellation);
        if (relaxation.Proof is not null || (relaxation.Program is not null && relaxation.Limits.Count == 0))
            return relaxation;

        // Small weights make small multipliers, and an interior point leaves large ones that cancel. Either may keep
        // the rows from balancing closely enough for a proof.
        var onBasis = new EngineChoice(options with { Engine = Engine.Highs }, new(), null, cancellation);
        return relaxation with
        {
            Proof = Find(form, options, onBasis, horizon, Pricing.CostsFirst, cancellation).Proof,
        };
    }

    /// <summary>
    /// In a large finite program, the relaxation of the parameters' limits alone, if that is enough. The costs then
    /// stay frozen, and presolve removes most of them, so the proof comes many times sooner.
    /// </summary>
    private static FeasibilityRelaxation? OfSharedLimits(
        FiniteProgram program,
        SolveOptions options,
        EngineChoice engines,
        CancellationToken cancellation
    )
    {
        if (engines.IsSmall(program) || !program.Form.Timeline.IsFinite || program.SharedBlock < 0)
            return null;

        var relaxation = Find(program.Form, options, engines, program.Horizon, Pricing.SharedAlone, cancellation);
        return relaxation.Proof is null ? null : relaxation;
    }

    private static FeasibilityRelaxation Find(
        InverseForm form,
        SolveOptions options,
        EngineChoice engines,
        int horizon,
        Pricing pricing,
        CancellationToken cancellation
    )
    {
        // A conflict in a late period must weigh enough to be seen.
        var decay = Math.Max(form.FallingWeightDecay, Math.Pow(0.001, 1.0 / horizon));
        form = form with { WeightDecay = decay, Tail = form.Tail.Unweighted() };
        var stages = new Memo<Stage, Stage>();
        var relaxed = form with
        {
            StageAt = period => stages.Get(form.StageAt(period), () => Relax(form.StageAt(period), pricing.CostWeight)),
            Shared = form.Shared is null ? null : periods => Relax(form.Shared(periods), pricing.SharedWeight),
        };
        var relaxedOptions = options with
        {
            Tolerance = Tolerance,
            Progress = null,
            Trace = options.Trace is { } trace ? line => trace($"easing: {line}") : null,
            Horizon = form.Timeline.IsEndless ? horizon : options.Horizon,
        };
        var result = new HorizonSearch(relaxed, relaxedOptions, engines, cancellation)
        {
            IsAlwaysFeasible = true,
            LeastHorizon = horizon,
        }.Run();
        var proof = result.LowerProof is { } lower ? Fold(form, lower).OfInfeasibility() : null;
        if (result.UpperProof is not { } upper)
            return new(proof, null, [], null);

        var (program, multipliers) = Fold(form, new(upper.Program, upper.Multipliers!));
        var limits = Moved(program, upper);
        var lead = LeastLead(program, limits);
        var listed = lead + program.Periods - program.Horizon;
        return new(proof, program, limits.FindAll(limit => limit.Period < listed), multipliers) { Lead = lead };
    }

    /// <summary>The limits of a program that the costs of its relaxed twin have moved.</summary>
    private static List<RelaxedLimit> Moved(FiniteProgram program, UpperProof relaxed)
    {
        List<RelaxedLimit> limits = [];
        foreach (var (group, original) in relaxed.Program.Groups.Zip(program.Groups))
        {
            foreach (var (k, side) in Sides(original.Stage).Index())
            {
                var move = relaxed.Costs[group.Offset + k] - group.Stage.Cost[k];
                if (move != 0)
                    limits.Add(new(group.Period, side.Column, side.Limit, side.Limit + move));
            }
        }

        return limits;
    }

    /// <summary>
    /// The horizon is longer than the relaxation needs, so its last periods often match the cycle already.
    /// </summary>
    private static int LeastLead(FiniteProgram program, List<RelaxedLimit> limits)
    {
        var cycle = program.Periods - program.Horizon;
        var byPeriod = limits.ToLookup(limit => limit.Period);
        var lead = program.Horizon;
        while (cycle > 0 && lead > program.Form.Timeline.Lead && Repeats(lead - 1))
            lead--;
        return lead;

        bool Repeats(int period) =>
            byPeriod[period].Count() == byPeriod[period + cycle].Count()
            && byPeriod[period].Zip(byPeriod[period + cycle]).All(pair => AreSame(pair.First, pair.Second));

        bool AreSame(RelaxedLimit earlier, RelaxedLimit later)
        {
            var size = Math.Abs(earlier.Limit) + Math.Abs(earlier.Needed);
            return earlier.Column == later.Column && Math.Abs(earlier.Needed - later.Needed) <= Tolerances.Drop * size;
        }
    }

    /// <summary>The limits that a column's condition can press against: first the upper ones, then the lower.</summary>
    private static Side[] Sides(Stage stage)
    {
        var columns = Enumerable.Range(0, stage.Count);
        var upper = columns.Where(j => !stage.ValueMayExceedCost(j)).Select(j => new Side(j, stage.Upper[j], true));
        var lower = columns.Where(j => !stage.CostMayExceedValue(j)).Select(j => new Side(j, stage.Lower[j], false));
        return [.. upper.Concat(lower).Where(side => double.IsFinite(side.Limit))];
    }

    private static Stage Relax(Stage stage, double weight)
    {
        var isHard = double.IsInfinity(weight);
        var sides = Sides(stage);
        var columns = Array.ConvertAll(sides, side => side.Column);
        var cost = Array.ConvertAll(sides, side => side.Limit);
        return new(
            Array.ConvertAll(stage.Links, link => link with { Matrix = link.Matrix.Take(columns) }),
            cost,
            Arrays.Filled(sides.Length, isHard ? 1 : weight),
            Array.ConvertAll(sides, side => side.IsUpper || isHard ? side.Limit : double.NegativeInfinity),
            Array.ConvertAll(sides, side => !side.IsUpper || isHard ? side.Limit : double.PositiveInfinity),
            Array.ConvertAll(sides, side => side.IsUpper ? Position.AtLower : Position.AtUpper),
            stage.Margin
        )
        {
            // Each side keeps its column's own shift, whatever its position adds.
            Terminal = Array.ConvertAll(sides, side => (side.Sign * stage.Margin) - stage.ShiftOf(side.Column)),
        };
    }

    private static SharedPart Relax(SharedPart part, double weight)
    {
        var (lower, upper) = part.Prices;
        var room = Arrays.Of(lower.Length, k => 100 * (upper[k] - lower[k]));
        var wider = new PriceBox(
            Arrays.Of(room.Length, k => lower[k] - room[k]),
            Arrays.Of(room.Length, k => upper[k] + room[k])
        );
        return new(Relax(part.Stage, weight), wider);
    }

    /// <summary>Adds up the multipliers of each column's two limits.</summary>
    private static LowerProof Fold(InverseForm form, LowerProof relaxed)
    {
        var program = new FiniteProgram(form, relaxed.Program.Kind, relaxed.Program.Horizon);
        var folded = new DoubleDouble[program.Columns];
        foreach (var (group, original) in relaxed.Program.Groups.Zip(program.Groups))
        {
            foreach (var (k, side) in Sides(original.Stage).Index())
                folded[original.Offset + side.Column] += relaxed.Multiplier(group.Offset + k);
        }

        return LowerProof.Clipped(program, column => folded[column], weighted: false);
    }

    /// <summary>What it costs to pass a limit of a single cost, and one of a tied change or a parameter.</summary>
    private sealed record Pricing(double CostWeight, double SharedWeight)
    {
        /// <summary>Widening the shared limits comes before letting single costs break loose from them.</summary>
        public static Pricing SharedFirst { get; } = new(1, 1e-3);

        public static Pricing SharedAlone { get; } = new(double.PositiveInfinity, 1);

        public static Pricing CostsFirst { get; } = new(1, 1e3);
    }

    /// <summary>One limit on one column's cost.</summary>
    private readonly record struct Side(int Column, double Limit, bool IsUpper)
    {
        public double Sign => IsUpper ? 1 : -1;
    }
}
