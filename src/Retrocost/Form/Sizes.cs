using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>The sizes of a program's costs, its margin and its terminal values. Zeros and noise are left out.</summary>
/// <param name="Smallest">The smallest. It stands in for a cost of 0 wherever a tolerance needs a size.</param>
/// <param name="Usual">About the geometric mean of those that the plan pays: the unit in which engines work.</param>
/// <param name="Largest">The largest, whether the plan pays it or not.</param>
internal sealed record CostSizes(double Smallest, double Usual, double Largest)
{
    // What rounding leaves of a 0, as a share of the largest cost that the plan pays.
    private const double NoiseShare = 1.2e-16;

    // Beside a vast penalty that the plan pays, a number of this size was still meant.
    private const double MostNoise = 1e-3;

    public static CostSizes Of(IEnumerable<Stage> stages)
    {
        Stage[] distinct = [.. stages.Distinct<Stage>(ReferenceEqualityComparer.Instance)];
        var all = Survey(distinct, noise: 0);
        var noise = Math.Min(MostNoise, NoiseShare * all.LargestPaid);
        return (all.Smallest > noise ? all : Survey(distinct, noise)).Sizes;
    }

    [MethodImpl(Hot.Loop)]
    private static CostTally Survey(Stage[] stages, double noise)
    {
        var tally = new CostTally(noise);
        foreach (var stage in stages)
        {
            tally.Add(stage.Margin, isPaid: false);
            for (var column = 0; column < stage.Count; column++)
            {
                if (stage.Position[column] == Position.Fixed)
                    continue;

                var isPaid = !stage.CostMayExceedValue(column);
                tally.Add(stage.Allowed(column, stage.Cost[column]), isPaid);
                if (stage.Terminal is not null)
                    tally.Add(stage.Terminal[column], isPaid);
            }
        }

        return tally;
    }

    private sealed class CostTally(double noise)
    {
        private double largest;
        private long paid;
        private long paidExponents;

        public double Smallest { get; private set; } = double.PositiveInfinity;

        public double LargestPaid { get; private set; }

        public CostSizes Sizes
        {
            get
            {
                if (largest == 0)
                    return new(1, 1, 1);
                var usual = paid > 0 ? Math.ScaleB(1, (int)Math.Round((double)paidExponents / paid)) : Smallest;
                return new(Smallest, usual, largest);
            }
        }

        [MethodImpl(Hot.Inline)]
        public void Add(double cost, bool isPaid)
        {
            var size = Math.Abs(cost);
            if (size <= noise)
                return;

            Smallest = double.MinNative(Smallest, size);
            largest = double.MaxNative(largest, size);
            if (isPaid)
            {
                LargestPaid = double.MaxNative(LargestPaid, size);
                paidExponents += Math.ILogB(size);
                paid++;
            }
        }
    }
}

/// <summary>The sizes of a program's weights.</summary>
/// <param name="Mean">The mean of those above 0 within a period, or 1 if there are none.</param>
/// <param name="Largest">The largest, times what its period's weights are multiplied by.</param>
internal sealed record WeightSizes(double Mean, double Largest)
{
    public static WeightSizes Of(ColumnGroup[] groups)
    {
        double sum = 0;
        long count = 0;
        double largest = 0;
        foreach (var same in groups.GroupBy(group => group.Stage.Weight))
        {
            double largestOwn = 0;
            var isShared = same.First().Period == FiniteProgram.SharedPeriod;
            foreach (var weight in same.Key)
            {
                largestOwn = double.MaxNative(largestOwn, weight);
                if (weight > 0 && !isShared)
                {
                    sum += weight;
                    count++;
                }
            }

            largest = Math.Max(largest, largestOwn * same.Max(group => group.WeightScale));
        }

        return new(count > 0 ? sum / count : 1, largest);
    }
}
