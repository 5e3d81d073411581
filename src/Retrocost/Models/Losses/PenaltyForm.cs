using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Losses;

internal enum CostFreedom
{
    /// <summary>Costs move within their limits, and add to the distance.</summary>
    Weighted,

    /// <summary>They move within their limits for nothing.</summary>
    Free,

    /// <summary>They stay as they are.</summary>
    Frozen,
}

/// <summary>What is minimised: the distance, if it counts, plus a multiple of the loss.</summary>
internal sealed record Penalty(CostFreedom Costs, double Multiplier = 1)
{
    public static Penalty LeastLoss { get; } = new(CostFreedom.Free);

    public static Penalty OldLoss { get; } = new(CostFreedom.Frozen);

    /// <summary>Where frozen costs have shared unknowns: the values at which those stay. By default 0.</summary>
    public double[]? Unknowns { get; init; }

    public static Penalty OnLoss(double multiplier) => new(CostFreedom.Weighted, multiplier);
}

/// <summary>
/// The inverse form whose distance is the value of a <see cref="Penalty"/>. So every engine solves it, and the usual
/// multipliers bound it.
/// </summary>
internal sealed class PenaltyForm
{
    private readonly LossModel model;
    private readonly PeriodCache<PenaltyStage> stages;
    private readonly Memo<Stage, Stage> frozen = new();

    public PenaltyForm(LossModel model, Penalty penalty)
    {
        this.model = model;
        Penalty = penalty;
        var original = model.Form;
        stages = new(original.Timeline, MakeStage);
        Form = original with
        {
            StageAt = period => stages[period].Stage,
            Shared = original.Shared is { } shared ? horizon => WithCaseLosses(Freed(shared(horizon))) : null,
            Tail = TailOf(original),
        };
    }

    public Penalty Penalty { get; }

    public InverseForm Form { get; }

    /// <summary>Whether the model never repeats and nothing is known past a horizon, so that one must be chosen.</summary>
    public bool IsCutShort => Form.Timeline.IsEndless && Form.Tail.Above == ProgramKind.Truncation;

    /// <summary>Whether single costs move, each with a weight of its own.</summary>
    private bool MovesAlone => Penalty.Costs == CostFreedom.Weighted && model.Form.Shared is null;

    /// <summary>The problem's column or row that a column of this form is a piece of.</summary>
    public (int Index, bool IsRow) SourceOf(int period, int column) => stages[period].SourceOf(column);

    /// <summary>The costs and prices of the problem itself that go with a solution of this form.</summary>
    public PricedLoss Read(UpperProof proof)
    {
        var program = new FiniteProgram(model.Form, proof.Program.Kind, proof.Program.Horizon);
        var timeline = LossModel.TimelineOf(program);
        var costs = new double[program.Columns];
        var multipliers = proof.Multipliers is null ? null : new double[program.Columns];
        foreach (var (group, split) in program.Groups.Zip(proof.Program.Groups).Take(program.Periods))
        {
            var stage = stages[group.Period];
            var ofPieces = proof.Costs.AsSpan(split.Offset..split.End);
            var slack = model.Totals(timeline, group.Period);
            stage
                .NewCosts(ofPieces, Distance(timeline, group.Period), slack, Penalty.Multiplier)
                .CopyTo(costs, group.Offset);
            for (var piece = 0; piece < split.Stage.Count && multipliers is not null; piece++)
            {
                if (stage.SourceOf(piece) is (var column, IsRow: false))
                    multipliers[group.Offset + column] += proof.Multipliers![split.Offset + piece];
            }
        }

        if (program.SharedBlock >= 0)
            proof
                .Multipliers?.AsSpan(proof.Program.Groups[^1].Offset, program.Groups[^1].Stage.Count)
                .CopyTo(multipliers.AsSpan(program.Groups[^1].Offset));
        var priced = new PricedColumns(program, proof.Prices[..program.Rows], proof.Remainders?[..program.Rows]);
        return new(model, priced, costs) { Multipliers = multipliers };
    }

    private Tail TailOf(InverseForm original)
    {
        // Frozen costs repeat, and so do a process's best values under them.
        var isExact = original.Tail.IsExact || (Penalty.Costs == CostFreedom.Frozen && model.Problem.PricesRepeat);
        var hasZeroTail = model.HasZeroTail && Penalty.Costs != CostFreedom.Frozen;
        return Tail.Of(original.Timeline, isExact, hasZeroTail ? Beyond : null)
            .WithSummedWeights(Totals)
            .WithRepeatingFloor(Floor);

        double? Beyond(int horizon) =>
            original.Tail.DistanceBeyond(ProgramKind.ZeroTail, horizon)
            * (Penalty.Costs == CostFreedom.Weighted ? 1 : 0);
    }

    private double[] Totals(Timeline timeline, int period) =>
        stages[period].Weights(Distance(timeline, period), model.Totals(timeline, period), Penalty.Multiplier);

    /// <summary>A penalty rises with every slack and weight, so floors on those give a floor on it.</summary>
    private double[] Floor(Timeline timeline, int period)
    {
        if (!timeline.InCycle(period))
            return Totals(timeline, period);

        var slack = model.Slack.Floor(timeline, period);
        var distance = Distance(timeline, period);
        var followsOccupancy = model.Problem is { HasActions: true, Controls.Distance: DistanceKind.Payout };
        if (followsOccupancy && MovesAlone)
            distance = Arrays.Of(distance.Length, j =>
                slack.Columns.AboveLower[j] * model.Problem.CostsAt(period).WeightOf(j)
            );
        return stages[period].Weights(distance, slack, Penalty.Multiplier);
    }

    private double[] Distance(Timeline timeline, int period)
    {
        return MovesAlone
            ? model.Builder.Weighting.Totals(timeline, period)
            : new double[model.Problem.CostsAt(period).Count];
    }

    /// <summary>A period that is like the one before shares its stage, which engines rely on.</summary>
    private PenaltyStage MakeStage(int period)
    {
        var original = model.Form.StageAt(period);
        if (Penalty.Costs == CostFreedom.Frozen)
            original = frozen.Get(original, () => original with { Lower = original.Cost, Upper = original.Cost });
        var stage = new PenaltyStage(original, model.Pattern(period), model.Form.PricesAt(period).Count);
        return period > 0 && stages[period - 1].HasSamePieces(stage) ? stages[period - 1] : stage;
    }

    private SharedPart Freed(SharedPart part)
    {
        var stage = part.Stage;
        if (Penalty.Costs == CostFreedom.Weighted)
            return part;
        stage = stage with { Weight = new double[stage.Count] };
        if (Penalty.Costs == CostFreedom.Free)
            return part with { Stage = stage };

        // The box alone holds the unknowns, whatever their limits are.
        var firstRival = stage.Count - model.Rivals.Count;
        var positions = Arrays.Of(stage.Count, column => column < firstRival ? Position.Fixed : stage.Position[column]);
        var values = Penalty.Unknowns ?? new double[part.Prices.Count];
        return new(stage with { Position = positions }, new(values, values));
    }

    /// <summary>In an integer program each case's loss is one more unknown, by which its rivals may win.</summary>
    private SharedPart WithCaseLosses(SharedPart part)
    {
        if (!model.IsInteger)
            return part;

        var (stage, box) = part;
        var cases = model.Cases;
        var firstRival = stage.Count - model.Rivals.Count;
        var matrix = new SparseColumns.Builder();
        for (var column = 0; column < stage.Count; column++)
        {
            matrix.AddColumn(stage.Links[0].Matrix, column, 1);
            if (column >= firstRival)
                matrix.Add(
                    box.Count + model.Rivals[column - firstRival].Case,
                    -model.Rivals[column - firstRival].Scale
                );
            matrix.EndColumn();
        }

        for (var k = 0; k < cases; k++)
        {
            matrix.Add(box.Count + k, 1);
            matrix.EndColumn();
        }

        var zeros = new double[cases];
        var noEnd = Arrays.Filled(cases, double.PositiveInfinity);
        var withLosses = new Stage(
            [new Link(Link.Shared, matrix.Build(), 1)],
            [.. stage.Cost, .. zeros],
            [.. stage.Weight, .. Arrays.Filled(cases, Penalty.Multiplier / cases)],
            [.. stage.Lower, .. zeros],
            [.. stage.Upper, .. noEnd],
            [.. stage.Position, .. Arrays.Filled(cases, Position.Own)],
            Margin: 0
        );
        return new(withLosses, new([.. box.Lower, .. zeros], [.. box.Upper, .. noEnd]));
    }
}
