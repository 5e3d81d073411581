using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The face of optimal solutions that a converged iterate points to. The last Θ is very large in the columns
/// that are tight on that face and very small in the others, which makes its factor a projection onto the face.
/// </summary>
internal sealed unsafe class OptimalFace
{
    private const int Projections = 2;

    // A push moves a cost by about 1 / μ along a face, and by about μ at a vertex.
    private const double SlidingMove = 100;

    // Shares of the typical cost: above rounding, and below what a change or a slack is likely to be.
    private const double LeastNearTie = 1e-11;
    private const double MostNearTie = 1e-6;

    private readonly Iterate point;
    private readonly FusedPass passes;
    private readonly NativeVector prices;
    private readonly NativeVector step;

    // The arguments of the pass that is under way.
    private double perturbationChange;
    private double perturbedMu;
    private bool[] marked = [];
    private Band sought;

    private double perturbation;

    public OptimalFace(StagedWorkspace workspace, FactorPlan plan)
    {
        point = workspace.Point;
        Method = new(workspace, plan);
        passes = Method.Passes;
        prices = new(workspace.Memory, point.Layout.Rows);
        step = new(workspace.Memory, point.Layout.Rows);
    }

    public InteriorPoint Method { get; }

    /// <summary>Prices on the face itself, where unchanged costs meet their conditions to rounding.</summary>
    [MethodImpl(Hot.Loop)]
    public NativeVector Project()
    {
        point.Prices.Span.CopyTo(prices.Span);
        for (var pass = 0; pass < Projections; pass++)
        {
            passes.Run(prices.Data, AimTightColumns, AimTightPrices, withTotals: true);
            Method.Normal.Solve(step);
            Vectors.Add(prices.Span, 1, step.Span);
        }

        return prices;
    }

    /// <summary>
    /// The groups where several sets of costs are equally near: pushes on the changed costs, and sees which move.
    /// </summary>
    public bool[] FindTies()
    {
        passes.Run(null, Push, TakePush, withTotals: true);
        Method.Normal.Solve(step);
        return Mark(new bool[point.Program.Groups.Length], step, new(0, SlidingMove, double.PositiveInfinity));
    }

    /// <summary>
    /// Adds the groups where the last projection leaves a column nearly tight. The face is unclear there, or too thin
    /// for a push to show.
    /// </summary>
    public bool[] WithNearTies(bool[] groups, double typicalCost) =>
        Mark(groups, prices, new(1, LeastNearTie * typicalCost, MostNearTie * typicalCost));

    /// <summary>
    /// Puts the prices outside a scope where the last projection found them, so that they can stay there.
    /// </summary>
    public void FixOutside(FactorScope scope)
    {
        var places = scope.Places(point.Program);
        var start = point.Layout.RowStart;
        for (var block = 0; block < places.Length; block++)
        {
            if (places[block] < 0)
            {
                prices.Span[start[block]..start[block + 1]].CopyTo(point.Prices.Span[start[block]..]);
            }
        }
    }

    /// <summary>
    /// Sets the perturbation of the objective, which gives it one optimum on the face, and backs the iterate off its
    /// bounds to find that.
    /// </summary>
    /// <returns>The new μ. Much further below the perturbation, the iterate would start off its path and jam.</returns>
    public double Perturb(double size)
    {
        perturbationChange = size - perturbation;
        perturbation = size;
        perturbedMu = size / 10;
        passes.Run(null, PerturbColumns, BackOffPrices);
        return perturbedMu;
    }

    [MethodImpl(Hot.Loop)]
    private void AimTightColumns(Batch batch, Lanes* vectors, PassTotals _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            var column = point.Columns + k;
            var downRests = ColumnLanes.Rests(column->Down, column->BarrierWeight, out var down);
            var upRests = ColumnLanes.Rests(column->Up, column->BarrierWeight, out var up);
            var miss = column->Target - down + up - vectors[k];
            vectors[k] = (point.Theta.Vectors[k] * miss) & (downRests & upRests).As<long, double>();
        }
    }

    [MethodImpl(Hot.Loop)]
    private void AimTightPrices(Batch batch, PassTotals _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            var row = point.Rows + k;
            var end = point.Prices.Vectors[k] + row->Box.ToBound(row->BarrierWeight, out var isTight);
            var force = (point.Diagonal.Vectors[k] * (end - prices.Vectors[k])) & isTight.As<long, double>();
            step.Vectors[k] = (passes.Totals[k] + force) * row->Movable;
        }
    }

    [MethodImpl(Hot.Loop)]
    private void Push(Batch batch, Lanes* vectors, PassTotals _)
    {
        foreach (var segment in batch.Segments)
        {
            var group = point.Program.Groups[segment.Owner];
            for (var j = segment.Start; j < segment.End; j += Lanes.Count)
            {
                ref var column = ref point.ColumnAt(j);
                var downRests = ColumnLanes.Rests(column.Down, column.BarrierWeight, out var _);
                var upRests = ColumnLanes.Rests(column.Up, column.BarrierWeight, out var _);
                for (var lane = 0; lane < Lanes.Count; lane++)
                {
                    var index = segment.First + j + lane - segment.Start;
                    var isLowered = downRests[lane] == 0 && !group.Stage.CostMayExceedValue(index);
                    var isRaised = upRests[lane] == 0 && !group.Stage.ValueMayExceedCost(index);
                    var push = isLowered || isRaised ? TieBreak.Preference(point.Program, group, index) : 0;
                    ((double*)vectors)[j + lane] = push * column.BarrierWeight[lane];
                }
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void TakePush(Batch batch, PassTotals _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            step.Vectors[k] = passes.Totals[k] * point.Rows[k].Movable;
        }
    }

    /// <summary>Marks the groups with an equation whose value, at these prices, lies in the band.</summary>
    private bool[] Mark(bool[] groups, NativeVector y, Band band)
    {
        marked = groups;
        sought = band;
        passes.Run(y.Data, MarkColumns, null);
        return groups;
    }

    [MethodImpl(Hot.Loop)]
    private void MarkColumns(Batch batch, Lanes* vectors, PassTotals _)
    {
        foreach (var segment in batch.Segments)
        {
            for (nint k = segment.Start / Lanes.Count; k < segment.End / Lanes.Count && !marked[segment.Owner]; k++)
            {
                var distance = Vector.Abs(vectors[k] - (point.Columns[k].Target * sought.Multiple));
                var isSought =
                    Vector.GreaterThan(distance, Vector.Create(sought.Least))
                    & Vector.LessThan(distance, Vector.Create(sought.Most))
                    & Vector.GreaterThan(point.Theta.Vectors[k], Lanes.Zero);
                if (isSought != Vector<long>.Zero)
                {
                    marked[segment.Owner] = true;
                }
            }
        }
    }

    [MethodImpl(Hot.Loop)]
    private void PerturbColumns(Batch batch, Lanes* _, PassTotals __)
    {
        foreach (var segment in batch.Segments)
        {
            var group = point.Program.Groups[segment.Owner];
            var end = point.EndOfColumns(segment);
            for (var j = segment.Start; j < end; j++)
            {
                var index = segment.First + j - segment.Start;
                ref var column = ref point.ColumnAt(j);
                var preference = TieBreak.Preference(point.Program, group, index);
                var price = perturbationChange * preference * point.PlainBarrierWeight(segment.Owner, index);
                Iterate.Lane(ref column.Down.Price, j) += group.Stage.CostMayExceedValue(index) ? 0 : price;
                Iterate.Lane(ref column.Up.Price, j) += group.Stage.ValueMayExceedCost(index) ? 0 : price;
            }
        }

        for (var column = point.Columns + batch.From; column < point.Columns + batch.To; column++)
        {
            column->Down.BackOff(column->BarrierWeight, perturbedMu);
            column->Up.BackOff(column->BarrierWeight, perturbedMu);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void BackOffPrices(Batch batch, PassTotals _)
    {
        for (var k = batch.From; k < batch.To; k++)
        {
            point.Prices.Vectors[k] += point.Rows[k].Box.BackOff(point.Rows[k].BarrierWeight, perturbedMu);
        }
    }

    /// <summary>The values that lie between two distances from a multiple of their column's target.</summary>
    private readonly record struct Band(double Multiple, double Least, double Most);
}
