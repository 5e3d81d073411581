using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>Newton directions for an <see cref="Iterate"/>. Eliminating α and β leaves (A Θ Aᵀ + D) Δy = r.</summary>
internal sealed unsafe class NewtonSystem
{
    // Each column's equation gives by this times μ, over its pull, until the tactic's least.
    private const double GivePerMu = 1e-2;

    // It gives by more, up to this, as far as the tactic's allowed miss lets it, judged by its multiplier's last move.
    private const double MostIdleGive = 1e-2;
    private const double LeastMove = 1e-200;

    // Added to the diagonal, times the pull: the first for a held price, and the second for every price.
    private const double Unbending = 1e30;
    private const double Slight = 1e-14;

    private readonly Iterate point;
    private readonly Sweep sweep;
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
    private double give;
    private double harmlessMiss;
    private double length;
    private Stride stride;
    private bool isPredictor,
        findsResidual;

    public NewtonSystem(Iterate point, Sweep sweep, INormalMatrix normal, Workspace memory)
    {
        this.point = point;
        this.sweep = sweep;
        this.normal = normal;
        Search = new(memory, point.Layout.Rows);
        Residual = new(memory, point.Layout.Rows);
        aimColumns = AimColumns;
        aimRows = AimRows;
        followColumns = FollowColumns;
        followRows = FollowRows;
        advanceColumns = AdvanceColumns;
        advanceRows = AdvanceRows;
    }

    public double Products => sweep.Products;

    /// <summary>What <see cref="Follow"/> adds to Δy.</summary>
    public Numbers Search { get; }

    /// <summary>What the direction leaves unbalanced in each row, if that was asked for.</summary>
    public Numbers Residual { get; }

    /// <summary>
    /// Factors the system, and finds the direction towards products of 0 and how far it can be followed.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public StepLimits Predict(double mu, Tactic tactic, CancellationToken cancellation)
    {
        isPredictor = true;
        goal = 0;
        give = Math.Clamp(mu * GivePerMu, tactic.LeastGive, 1);
        harmlessMiss = mu * tactic.AllowedMiss;
        sweep.Run(point.Prices.Data, aimColumns, aimRows, withTotals: true);
        normal.FactorAndSolve(Search, cancellation);
        return Follow(1, withResidual: false).Limits;
    }

    /// <summary>
    /// Finds the direction towards products of <paramref name="targetMu"/>, corrected for a share of the predictor's
    /// second-order term.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public Tally Correct(double targetMu, double share, bool withResidual)
    {
        isPredictor = false;
        goal = targetMu;
        trust = share;
        sweep.Run(null, aimColumns, aimRows, withTotals: true);
        normal.Solve(Search);
        return Follow(1, withResidual);
    }

    /// <summary>
    /// Adds a multiple of <see cref="Search"/> to the direction. Finds its limits, and the largest residual relative to
    /// its pull.
    /// </summary>
    [MethodImpl(Hot.Loop)]
    public Tally Follow(double multiple, bool withResidual)
    {
        length = multiple;
        findsResidual = withResidual;
        return sweep.Run(Search.Data, followColumns, followRows, withResidual);
    }

    /// <summary>Takes the last direction, and returns the new mean product μ.</summary>
    [MethodImpl(Hot.Loop)]
    public double Take(Stride shares)
    {
        stride = shares;
        return sweep.Run(null, advanceColumns, advanceRows).Sum / Products;
    }

    /// <summary>The Δx that would close each equation if y stayed. The predictor finds Θ too.</summary>
    [MethodImpl(Hot.Loop)]
    private void AimColumns(Batch batch, Lanes* vectors, Tally _)
    {
        var target = goal;
        var share = trust;
        var predicts = isPredictor;
        var theta = point.Theta.Vectors;
        var column = point.Columns + batch.From;
        for (nint k = batch.From, end = batch.To; k < end; k++, column++)
        {
            Column.FetchAfter(column);
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            if (predicts)
            {
                theta[k] = Lanes.One / (down.Give + up.Give + (column->Softness * GiveOf(column)));
                column->Excess = vectors[k] - column->Change - column->Target;
            }

            var step = theta[k] * (column->Excess + (down.Force * down.Give) - (up.Force * up.Give));
            column->MultiplierStep = step;
            vectors[k] = column->Multiplier + step;
        }
    }

    /// <summary>See <see cref="Tactic.AllowedMiss"/>.</summary>
    [MethodImpl(Hot.Inline)]
    private Lanes GiveOf(Column* column)
    {
        var move = Vector.Abs(column->MultiplierStep) + Vector.Create(LeastMove);
        var harmless = column->Pull * harmlessMiss / move;
        return Vector.MaxNative(Vector.Create(give), Vector.MinNative(Vector.Create(MostIdleGive), harmless));
    }

    [MethodImpl(Hot.Loop)]
    private void AimRows(Batch batch, Tally _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->Pull * goal, trust);
            var stiffness = ((Lanes.One - row->Movable) * Unbending) + Vector.Create(Slight);
            point.Diagonal.Vectors[k] = barrier.Curvature + (row->Pull * stiffness);
            Search.Vectors[k] = (barrier.Force - sweep.Totals[k]) * row->Movable;
            row->Step = default;
        }
    }

    [MethodImpl(Hot.Loop)]
    private void FollowColumns(Batch batch, Lanes* vectors, Tally tally)
    {
        var target = goal;
        var share = trust;
        var multiple = Vector.Create(length);
        var predicts = isPredictor;
        var meter = StepMeter.After(tally.Limits);
        var theta = point.Theta.Vectors;
        var column = point.Columns + batch.From;
        for (nint k = batch.From, end = batch.To; k < end; k++, column++)
        {
            Column.FetchAfter(column);
            var step = column->MultiplierStep + (theta[k] * vectors[k] * multiple);
            column->MultiplierStep = step;
            var perPull = Lanes.One / column->Pull;
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            column->Down.Measure(down.Barrier, down.Step(-step), perPull, ref meter);
            column->Up.Measure(up.Barrier, up.Step(step), perPull, ref meter);
            vectors[k] = column->Multiplier + step;
            if (predicts)
            {
                column->Down.Predicted = down.Step(-step);
                column->Up.Predicted = up.Step(step);
            }
        }

        tally.Limits += meter.Read();
    }

    [MethodImpl(Hot.Loop)]
    private void FollowRows(Batch batch, Tally tally)
    {
        var meter = StepMeter.After(tally.Limits);
        var largest = Lanes.Zero;
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->Pull * goal, trust);
            row->Step += Search.Vectors[k] * row->Movable * length;
            var step = row->Step;
            var perPull = Lanes.One / row->Pull;
            row->Box.Measure(barrier, step, perPull, ref meter);
            if (isPredictor)
            {
                row->Box.Predicted = step;
            }

            if (findsResidual)
            {
                Residual.Vectors[k] =
                    (barrier.Force - (point.Diagonal.Vectors[k] * step) - sweep.Totals[k]) * row->Movable;
                largest = Vector.MaxNative(largest, Vector.Abs(Residual.Vectors[k]) * perPull);
            }
        }

        tally.Limits += meter.Read();
        tally.Largest = Math.Max(tally.Largest, StepMeter.Largest(largest));
    }

    [MethodImpl(Hot.Loop)]
    private void AdvanceColumns(Batch batch, Lanes* _, Tally tally)
    {
        var target = goal;
        var share = trust;
        Lanes sum = default;
        var shares = stride;
        for (Column* column = point.Columns + batch.From, end = point.Columns + batch.To; column < end; column++)
        {
            Column.FetchAfter(column);
            var down = column->AimDown(target, share);
            var up = column->AimUp(target, share);
            var step = column->MultiplierStep;
            var pull = column->Pull;
            var products = column->Down.Advance(down.Barrier, down.Step(-step), shares, pull, out var _);
            products += column->Up.Advance(up.Barrier, up.Step(step), shares, pull, out var _);
            sum += products / pull;
            column->Multiplier += step * shares.Dual;
        }

        tally.Sum += Vector.Sum(sum);
    }

    [MethodImpl(Hot.Loop)]
    private void AdvanceRows(Batch batch, Tally tally)
    {
        Lanes sum = default;
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var barrier = row->Box.Aim(row->Pull * goal, trust);
            sum += row->Box.Advance(barrier, row->Step, stride, row->Pull, out var move) / row->Pull;
            point.Prices.Vectors[k] += move;
        }

        tally.Sum += Vector.Sum(sum);
    }
}
