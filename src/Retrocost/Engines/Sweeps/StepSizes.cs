using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Retrocost.Algebra;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// Finds a step size for each place: τ for a basic column's change, σ for a rival's multiplier. K is never formed, so
/// the lengths of its rows and columns are estimated from its products with random signs, and evened out. Power
/// iteration then scales all sizes so that ‖Σ^½ K T^½‖ is 1.
/// </summary>
internal sealed unsafe class StepSizes
{
    private const int Rounds = 2;
    private const int Probes = 6;

    // Its estimate falls a little short, which is safe: only the places that are off their bounds take part in a step.
    private const int PowerSteps = 24;

    // A column that seems to bear on nothing must not get a step without end.
    private const float LeastSquaredLength = 0.25f;

    private const float WidestWeight = 1e6f;

    private readonly SweepGrid grid;
    private readonly BackwardSweep<Product> backward;
    private readonly ForwardSweep<Product> forward;
    private readonly float* roots;
    private readonly float* numbers;
    private readonly float* results;
    private readonly float* sums;

    /// <summary>Works in four vectors that it is lent, of which the first is left with the sizes.</summary>
    public StepSizes(SweepGrid grid, WorkerPool pool, float* sizes, float* first, float* second, float* third)
    {
        this.grid = grid;
        roots = sizes;
        numbers = first;
        results = second;
        sums = third;

        // Scaled by the root of each period's weight, the two sweeps are adjoint in the plain inner product.
        var scale = 1 / Math.Sqrt(grid.WeightDecay);
        backward = new(grid, pool, scale);
        forward = new(grid, pool, scale);
    }

    /// <summary>Leaves the other three vectors at 0.</summary>
    [MethodImpl(Hot.Loop)]
    public void Find(CancellationToken cancellation)
    {
        StartFromWeights();
        for (var round = 0; round < Rounds; round++)
            Equilibrate(round, cancellation);

        var factor = Vector256.Create((float)(1 / Norm(cancellation)));
        for (nint place = 0; place < grid.Places; place += SlicedMatrix.Width)
        {
            var root = Vector256.Load(roots + place);
            (factor * root * root).Store(roots + place);
            Vector256<float>.Zero.Store(numbers + place);
            Vector256<float>.Zero.Store(results + place);
        }
    }

    /// <summary>A multiplier is about as large as its weight, and a change with a large weight is small.</summary>
    [MethodImpl(Hot.Loop)]
    private void StartFromWeights()
    {
        foreach (var period in grid.Periods)
        {
            var layout = period.Layout;
            for (var place = 0; place < layout.Places; place++)
            {
                if (layout.Columns[place] == PeriodLayout.Empty)
                    continue;

                var price = GridPeriod.At(period.Limits, place)->UpPrice[place % SlicedMatrix.Width];
                var weight = price > 0 ? Math.Clamp(price, 1 / WidestWeight, WidestWeight) : 1;
                roots[period.Offset + place] = MathF.Sqrt(place < layout.Stride ? 1 / weight : weight);
            }
        }
    }

    /// <summary>Divides each row and each column by the root of its length.</summary>
    [MethodImpl(Hot.Loop)]
    private void Equilibrate(int round, CancellationToken cancellation)
    {
        var product = new Product(roots, numbers, results, 1);
        for (var probe = 0; probe < Probes && !cancellation.IsCancellationRequested; probe++)
        {
            DrawSigns((round * Probes) + probe);
            backward.Run(product);
            forward.Run(product);
            for (nint place = 0; place < grid.Places; place += SlicedMatrix.Width)
            {
                var result = Vector256.Load(results + place);
                (Vector256.Load(sums + place) + (result * result / Probes)).Store(sums + place);
            }
        }

        for (nint place = 0; place < grid.Places; place += SlicedMatrix.Width)
        {
            var length = Vector256.Sqrt(
                Vector256.Max(Vector256.Load(sums + place), Vector256.Create(LeastSquaredLength))
            );
            (Vector256.Load(roots + place) / Vector256.Sqrt(length)).Store(roots + place);
            Vector256<float>.Zero.Store(sums + place);
        }
    }

    [MethodImpl(Hot.Loop)]
    private double Norm(CancellationToken cancellation)
    {
        // A rival's gain holds its state's change, so the norm is not far below 1 unless there are no rivals.
        double norm = 1;
        double squares = 1;
        DrawSigns(Rounds * Probes);
        for (var step = 0; step < PowerSteps && squares > 0 && !cancellation.IsCancellationRequested; step++)
        {
            backward.Run(new(roots, numbers, numbers, (float)(1 / Math.Sqrt(squares))));
            squares = forward.Run(new(roots, numbers, numbers, 1));
            norm = Math.Max(1, Math.Pow(squares, 0.25));
        }

        return norm;
    }

    [MethodImpl(Hot.Loop)]
    private void DrawSigns(int seed)
    {
        var random = new Random(seed);
        var laneBits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        for (nint place = 0; place < grid.Places; place += SlicedMatrix.Width)
        {
            var isPlus = Vector256.Equals(Vector256.Create(random.Next(256)) & laneBits, laneBits).AsSingle();
            Vector256.ConditionalSelect(isPlus, Vector256<float>.One, -Vector256<float>.One).Store(numbers + place);
        }
    }

    /// <summary>A product with the scaled matrix.</summary>
    private readonly struct Product(float* roots, float* from, float* to, float factor) : ISweepWork<Product>
    {
        public double WeightOf(GridPeriod period) => 1;

        public Product In(GridPeriod period) =>
            new(roots + period.Offset, from + period.Offset, to + period.Offset, factor);

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Read(nint place) =>
            factor * Vector256.Load(roots + place) * Vector256.Load(from + place);

        [MethodImpl(Hot.Inline)]
        public Vector256<float> Write(nint place, Vector256<float> result)
        {
            var scaled = Vector256.Load(roots + place) * result;
            scaled.Store(to + place);
            return scaled * scaled;
        }
    }
}
