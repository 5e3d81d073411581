using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>Newton directions for an <see cref="Iterate"/>. Eliminating α and β leaves (A Θ Aᵀ + D) Δy = r.</summary>
internal sealed unsafe class NewtonSystem
{
    // Dual regularisation: each column's equation may miss by δ times its multiplier's move, over its barrier weight.
    // That keeps Θ finite for frozen costs. δ falls with μ to a floor, which rises where the factor proves too coarse.
    private const double RegularisationPerMu = 1e-2;
    private const double FirstFloor = 1e-7;
    private const double HighestFloor = 1e-4;
    private const double FloorRise = 10;

    // Those are in units of the largest cost. Beside a rare large one, misses must still be small beside the usual.
    private const double FirstFloorOfUsual = 3e-6;

    // A column whose multiplier hardly moves gets a larger δ, up to this.
    private const double MostIdleRegularisation = 1e-2;
    private const double LeastMove = 1e-200;

    // Added to the diagonal, times the barrier weight: the first for a held price, and the second for every price.
    private const double HeldCurvature = 1e30;
    private const double PrimalRegularisation = 1e-16;

    // After a breakdown, every price gets this share of the largest Θ instead: well above the factor's rounding.
    private const double BreakdownShare = 1e-14;

    private readonly Iterate point;
    private readonly FusedPass passes;
    private readonly INormalMatrix normal;
    private readonly ColumnWork aimColumns;
    private readonly ColumnWork followColumns;
    private readonly ColumnWork advanceColumns;
    private readonly RowWork aimRows;
    private readonly RowWork followRows;
    private readonly RowWork advanceRows;

    // The arguments of the pass that is under way.
    private double goal;
    private double trust;
    private double regularisation;
    private double primalRegularisation;
    private double harmlessMiss;
    private double length;
    private Stride stride;
    private bool isPredictor;
    private bool findsResidual;

    private double floor;

    public NewtonSystem(Iterate point, FusedPass passes, INormalMatrix normal, Workspace memory)
    {
        this.point = point;
        this.passes = passes;
        this.normal = normal;
        var sizes = point.Program.Sizes;
        floor = Math.Min(FirstFloor, FirstFloorOfUsual * sizes.Usual / sizes.Largest);
        Search = new(memory, point.Layout.Rows);
        Residual = new(memory, point.Layout.Rows);
        aimColumns = AimColumns;
        aimRows = AimRows;
        followColumns = FollowColumns;
        followRows = FollowRows;
        advanceColumns = AdvanceColumns;
        advanceRows = AdvanceRows;
    }

    public double Products => passes.Products;

    /// <summary>What <see cref="Follow"/> adds to Δy.</summary>
    public NativeVector Search { get; }

    /// <summary>What the direction leaves unbalanced in each row, if that was asked for.</summary>
    public NativeVector Residual { get; }

    /// <summary>
    /// The factor's rounding goes with the largest Θ, which is 1 / δ. Prices that must go far on a smaller slope than
    /// that, as tiny probabilities make them, do not move. A higher floor lets them.
    /// </summary>
    public void RaiseRegularisation() => floor = Math.Min(HighestFloor, FloorRise * floor);

    /// <summary>
    /// Factors the system, and finds the direction towards products of 0 and how far it can be followed.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public StepLimits Predict(double mu, InteriorSettings settings, bool afterBreakdown, CancellationToken cancellation)
    {
        isPredictor = true;
        goal = 0;
        trust = 0;
        regularisation = Math.Clamp(mu * RegularisationPerMu, floor, 1);
        primalRegularisation = afterBreakdown ? BreakdownShare / regularisation : PrimalRegularisation;
        harmlessMiss = mu * settings.AllowedMiss;
        passes.Run(point.Prices.Data, aimColumns, aimRows, withTotals: true);
        normal.FactorAndSolve(Search, cancellation);
        return Follow(1, withResidual: false).Limits;
    }

    /// <summary>
    /// Finds the direction towards products of <paramref name="targetMu"/>, corrected for a share of the predictor's
    /// second-order term.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public PassTotals Correct(double targetMu, double share, bool withResidual)
    {
        isPredictor = false;
        goal = targetMu;
        trust = share;
        passes.Run(null, aimColumns, aimRows, withTotals: true);
        normal.Solve(Search);
        return Follow(1, withResidual);
    }

    /// <summary>
    /// Adds a multiple of <see cref="Search"/> to the direction. Finds its limits, and the largest residual relative to
    /// its barrier weight.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public PassTotals Follow(double multiple, bool withResidual)
    {
        length = multiple;
        findsResidual = withResidual;
        return passes.Run(Search.Data, followColumns, followRows, withResidual);
    }

    /// <summary>Takes the last direction, and returns the new mean product μ.</summary>
    [MethodImpl(Hot.Loop)]
    public double Take(Stride shares)
    {
        stride = shares;
        return passes.Run(null, advanceColumns, advanceRows).Sum / Products;
    }

    /// <summary>The Δx that would close each equation if y stayed. The predictor finds Θ too.</summary>
    [MethodImpl(Hot.Loop)]
    private void AimColumns(Batch batch, Lanes* vectors, PassTotals _)
    {
        var target = goal;
        var share = trust;
        var predicts = isPredictor;
        var theta = point.Theta.Vectors;
        var column = point.Columns + batch.From;
        for (nint k = batch.From, end = batch.To; k < end; k++, column++)
        {
            ColumnLanes.FetchAfter(column);
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            if (predicts)
            {
                var delta = column->RegularisationScale * RegularisationOf(column);
                theta[k] = Lanes.One / (down.InverseCurvature + up.InverseCurvature + delta);
                column->Excess = vectors[k] - column->Change - column->Target;
            }

            var step = theta[k] * (column->Excess + down.FreeStep - up.FreeStep);
            column->MultiplierStep = step;
            vectors[k] = column->Multiplier + step;
        }
    }

    /// <summary>See <see cref="InteriorSettings.AllowedMiss"/>.</summary>
    [MethodImpl(Hot.Inline)]
    private Lanes RegularisationOf(ColumnLanes* column)
    {
        var move = Vector.Abs(column->MultiplierStep) + Vector.Create(LeastMove);
        var harmless = column->BarrierWeight * harmlessMiss / move;
        return Vector.MaxNative(
            Vector.Create(regularisation),
            Vector.MinNative(Vector.Create(MostIdleRegularisation), harmless)
        );
    }

    [MethodImpl(Hot.Loop)]
    private void AimRows(Batch batch, PassTotals _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->BarrierWeight * goal, trust);
            var added = ((Lanes.One - row->Movable) * HeldCurvature) + Vector.Create(primalRegularisation);
            point.Diagonal.Vectors[k] = barrier.Curvature + (row->BarrierWeight * added);
            Search.Vectors[k] = (barrier.Force - passes.Totals[k]) * row->Movable;
            row->Step = default;
        }
    }

    [MethodImpl(Hot.Loop)]
    private void FollowColumns(Batch batch, Lanes* vectors, PassTotals totals)
    {
        var target = goal;
        var share = trust;
        var multiple = Vector.Create(length);
        var predicts = isPredictor;
        var meter = StepMeter.After(totals.Limits);
        var theta = point.Theta.Vectors;
        var column = point.Columns + batch.From;
        for (nint k = batch.From, end = batch.To; k < end; k++, column++)
        {
            ColumnLanes.FetchAfter(column);
            var step = column->MultiplierStep + (theta[k] * vectors[k] * multiple);
            column->MultiplierStep = step;
            var perWeight = Lanes.One / column->BarrierWeight;
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            column->Down.Measure(down.Barrier, down.Step(-step), perWeight, ref meter);
            column->Up.Measure(up.Barrier, up.Step(step), perWeight, ref meter);
            vectors[k] = column->Multiplier + step;
            if (predicts)
            {
                column->Down.Predicted = down.Step(-step);
                column->Up.Predicted = up.Step(step);
            }
        }

        totals.Limits += meter.Read();
    }

    [MethodImpl(Hot.Loop)]
    private void FollowRows(Batch batch, PassTotals totals)
    {
        var meter = StepMeter.After(totals.Limits);
        var largest = Lanes.Zero;
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->BarrierWeight * goal, trust);
            row->Step += Search.Vectors[k] * row->Movable * length;
            var step = row->Step;
            var perWeight = Lanes.One / row->BarrierWeight;
            row->Box.Measure(barrier, step, perWeight, ref meter);
            if (isPredictor)
            {
                row->Box.Predicted = step;
            }

            if (findsResidual)
            {
                Residual.Vectors[k] =
                    (barrier.Force - (point.Diagonal.Vectors[k] * step) - passes.Totals[k]) * row->Movable;
                largest = Vector.MaxNative(largest, Vector.Abs(Residual.Vectors[k]) * perWeight);
            }
        }

        totals.Limits += meter.Read();
        totals.Largest = Math.Max(totals.Largest, StepMeter.Largest(largest));
    }

    [MethodImpl(Hot.Loop)]
    private void AdvanceColumns(Batch batch, Lanes* _, PassTotals totals)
    {
        var target = goal;
        var share = trust;
        Lanes sum = default;
        var shares = stride;
        for (ColumnLanes* column = point.Columns + batch.From, end = point.Columns + batch.To; column < end; column++)
        {
            ColumnLanes.FetchAfter(column);
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            var step = column->MultiplierStep;
            var weight = column->BarrierWeight;
            var products = column->Down.Advance(down.Barrier, down.Step(-step), shares, weight, out var _);
            products += column->Up.Advance(up.Barrier, up.Step(step), shares, weight, out var _);
            sum += products / weight;
            column->Multiplier += step * shares.Dual;
        }

        totals.Sum += Vector.Sum(sum);
    }

    [MethodImpl(Hot.Loop)]
    private void AdvanceRows(Batch batch, PassTotals totals)
    {
        Lanes sum = default;
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->BarrierWeight * goal, trust);
            sum += row->Box.Advance(barrier, row->Step, stride, row->BarrierWeight, out var move) / row->BarrierWeight;
            point.Prices.Vectors[k] += move;
        }

        totals.Sum += Vector.Sum(sum);
    }
}
