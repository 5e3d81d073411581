using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models.Programs;

namespace Retrocost.Models.Losses;

/// <summary>A problem whose policy or plan need only be nearly optimal: its form, and what measures the loss.</summary>
internal sealed class LossModel
{
    // A model that never repeats is measured over the periods whose discount is above this.
    private const double NegligibleDiscount = 1e-9;

    public LossModel(PosedProblem problem, FormBuilder builder)
    {
        Problem = problem;
        Builder = builder;
        Slack = PlanSlack.Of(problem);
        Form = builder.Form;

        // Without a discount, nothing limits the steps of the best policy, whose values the prices now are.
        if (problem.MustReachAnEnd)
            Form = Form with
            {
                PricesAt = period => PriceBox.Within(problem.PricesAt(period).Count, double.PositiveInfinity),
            };
    }

    public PosedProblem Problem { get; }

    public FormBuilder Builder { get; }

    public PlanSlack Slack { get; }

    /// <summary>The form that prices and new costs belong to. Its positions are those of the plan.</summary>
    public InverseForm Form { get; }

    /// <summary>For an integer program, its rivals, which are the last of the shared columns.</summary>
    public IReadOnlyList<RivalColumn> Rivals => field ??= RivalColumn.Of(Problem);

    /// <summary>How many plans are observed, each of which has a loss of its own.</summary>
    public int Cases => Math.Max(1, Problem.CaseNames.Count);

    /// <summary>Whether the loss is that to the rivals alone, so that no slack counts.</summary>
    public bool IsInteger => Problem.IsInteger;

    /// <summary>Whether the model never repeats, and its costs after a horizon may be set to 0.</summary>
    public bool HasZeroTail =>
        Form.Tail.Above == ProgramKind.ZeroTail && Form.Tail.DistanceBeyond(ProgramKind.ZeroTail, 1) is not null;

    /// <summary>The periods over which a program adds up the loss.</summary>
    public static Timeline TimelineOf(FiniteProgram program)
    {
        var timeline = program.Form.Timeline;
        return program.Kind == ProgramKind.Cycle
            ? timeline with
            {
                Lead = program.Horizon,
            }
            : timeline.First(program.Periods);
    }

    /// <summary>The periods that count: all, or those up to a horizon.</summary>
    public Timeline Span(int? horizon)
    {
        var timeline = Problem.Timeline;
        if (timeline.Within(horizon) is { } periods)
            return timeline.First(periods);
        if (!timeline.IsEndless)
            return timeline;
        return timeline.First((int)Math.Ceiling(Math.Log(NegligibleDiscount) / Math.Log(Problem.Discount)));
    }

    /// <summary>The allowance in money, or null for the least.</summary>
    public double? Allowance(int? horizon)
    {
        var within = Problem.Controls.Within!;
        return within.Percentage is { } percentage
            ? percentage / 100 * Math.Abs(Slack.Objective(Span(horizon)))
            : within.Amount;
    }

    /// <summary>What the tolerance on the least loss is a share of.</summary>
    public double Scale(double? oldLoss, int? horizon) => oldLoss ?? Math.Abs(Slack.Objective(Span(horizon)));

    /// <summary>The multiplier at which moving a cost and losing by it count about alike.</summary>
    public double UsualMultiplier(int? horizon)
    {
        var span = Span(horizon);
        var shared = Form.Shared?.Invoke(Problem.Timeline.Within(span.Repeats ? null : span.Periods));
        var weights = shared?.Stage.Weight[..shared.Prices.Count].Sum() ?? 0;
        double slacks = 0;
        for (var period = 0; period < span.Periods; period++)
        {
            var slack = Slack.Totals(span, period).Columns;
            var own = shared is null ? Builder.Weighting.Totals(span, period) : null;
            for (var column = 0; column < slack.Count; column++)
            {
                var nearest = Math.Min(slack.AboveLower[column], slack.BelowUpper[column]);
                if (nearest is 0 or double.PositiveInfinity && !IsInteger)
                    continue;
                weights += own?[column] ?? 0;
                slacks += (IsInteger ? 1 : nearest) * (own is null ? SizeOfAmounts(period, column) : 1);
            }
        }

        return weights > 0 && slacks > 0 ? weights / slacks : 1;
    }

    public PeriodSlack Totals(Timeline timeline, int period)
    {
        if (!IsInteger)
            return Slack.Totals(timeline, period);
        var none = new double[Problem.CostsAt(period).Count];
        return new(new(none, none), Losses.Slack.None);
    }

    /// <summary>Slacks that are 0 or infinite where those of a period are so in all its repeats.</summary>
    public PeriodSlack Pattern(int period)
    {
        var timeline = Problem.Timeline;
        if (!timeline.IsEndless)
            return Totals(timeline, timeline.Listed(period));

        // Doubling keeps the work linear in the periods.
        var periods = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)period + 1);
        return Totals(timeline.First(periods), period);
    }

    /// <summary>
    /// The form with only the conditions that no loss can stand in for: nothing may press on a bound that is missing.
    /// </summary>
    public InverseForm Conditions()
    {
        var stages = new PeriodCache<Stage>(Form.Timeline, period =>
        {
            var slack = Pattern(period).Columns;
            return Form.StageAt(period) with { Position = Arrays.Of(slack.Count, column => Condition(slack, column)) };
        });
        return Form with
        {
            StageAt = period => stages[period],
            Shared = Form.Shared is { } shared ? horizon => WithoutRivals(shared(horizon)) : null,
        };
    }

    /// <summary>The position whose condition keeps a column's reduced cost off its missing bounds.</summary>
    public static Position Condition(Slack slack, int column)
    {
        var hasNoLower = double.IsInfinity(slack.AboveLower[column]);
        if (double.IsInfinity(slack.BelowUpper[column]))
            return hasNoLower ? Position.Own : Position.AtLower;
        return hasNoLower ? Position.AtUpper : Position.Fixed;
    }

    private double SizeOfAmounts(int period, int column) =>
        Form.StageAt(period).Links[^1].Matrix.EntriesOf(column).Sum(entry => Math.Abs(entry.Value));

    private SharedPart WithoutRivals(SharedPart part)
    {
        Position[] positions = [.. part.Stage.Position];
        positions.AsSpan(positions.Length - Rivals.Count).Fill(Position.Fixed);
        return part with { Stage = part.Stage with { Position = positions } };
    }
}

/// <summary>A rival of an integer program as a shared column.</summary>
/// <param name="Case">The case whose plan it competes with.</param>
/// <param name="Scale">The column's value for each unit of money by which the rival wins.</param>
internal sealed record RivalColumn(int Case, double Scale)
{
    public static RivalColumn[] Of(PosedProblem problem)
    {
        if (problem is not ProgramProblem program)
            return [];
        var cases = program.Model.Cases;
        return
        [
            .. program.Rivals.Select(rival => new RivalColumn(
                cases is null || rival.Columns.Length == 0 ? 0 : cases.OfColumn(rival.Columns[0]),
                RivalConditions.ScaleOf(program.WholePlan, rival)
            )),
        ];
    }
}
