using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Form;

/// <summary>
/// What a set of prices proves: the nearest allowed costs that they make optimal. Changes within a
/// drop tolerance are left out.
/// </summary>
internal sealed class ProvenCosts
{
    // Changes are dropped only while they add up to no more than this share of the distance.
    private const double MostDroppedShare = 1e-8;

    private readonly PricedColumns priced;
    private readonly double[]? multipliers;
    private readonly DropLevel drop;
    private readonly CostSizes sizes;
    private readonly ConditionCheck check;
    private double leftOut;
    private double unmetValue;
    private bool isAllowed = true;

    private ProvenCosts(PricedColumns priced, double[]? multipliers, DropLevel drop, double[] costs)
    {
        this.priced = priced;
        this.multipliers = multipliers;
        this.drop = drop;
        sizes = priced.Program.Sizes;
        check = new ConditionCheck(sizes);
        Costs = costs;
    }

    /// <summary>What counts as no change, from the most to the least.</summary>
    private enum DropLevel
    {
        /// <summary>All that the conditions tolerate. It is for plans that are optimal already.</summary>
        Tolerated,

        /// <summary>What an engine leaves, in its own unit.</summary>
        BesideUsual,
        BesideOwn,
        BesideSmallest,
    }

    /// <summary>The cost of each column.</summary>
    public double[] Costs { get; }

    /// <summary>The distance within the program's own periods.</summary>
    public double Distance { get; private set; }

    /// <summary>Whether the costs are allowed and meet every condition.</summary>
    public bool Holds => isAllowed && check.ExcusesStand(Distance);

    /// <summary>Whether they do so with no miss excused.</summary>
    public bool HoldsStrictly => isAllowed && !check.HasExcused;

    /// <summary>The distance, with what the misses that passed would add, less the rounding of the new costs.</summary>
    public double ChargedDistance => Distance == 0 ? 0 : Distance + leftOut + unmetValue - Rounding;

    /// <summary>How far writing each new cost as a double may have moved the distance.</summary>
    public double Rounding { get; private set; }

    public UpperProof Proof =>
        field ??= new(priced.Program, priced.Prices, multipliers) { Remainders = priced.Remainders, Costs = Costs };

    private bool HasChanges { get; set; }

    private bool IsImmaterial => drop == DropLevel.Tolerated ? Distance == 0 : leftOut <= MostDroppedShare * Distance;

    /// <summary>The old costs, if they are allowed and meet every condition at these prices.</summary>
    public static ProvenCosts? WithNoChange(PricedColumns priced)
    {
        var proven = new ProvenCosts(priced, null, DropLevel.Tolerated, new double[priced.Program.Columns]);
        proven.FindCosts();
        return proven is { Holds: true, HasChanges: false } ? proven : null;
    }

    /// <summary>What an engine's best prices prove. They are copied, since the engine may go on.</summary>
    public static ProvenCosts Of(BestBounds found) =>
        Of(new(found.Program, [.. found.Prices], null), found.Multipliers);

    public static ProvenCosts Of(PricedColumns priced, double[]? multipliers)
    {
        var costs = new double[priced.Program.Columns];
        for (var drop = DropLevel.Tolerated; ; drop++)
        {
            // Prices with remainders have been refined beyond an engine's own accuracy.
            if (drop == DropLevel.BesideUsual && priced.Remainders is not null)
                continue;

            var proven = new ProvenCosts(priced, multipliers, drop, costs).WithCleanUnknowns();
            proven?.FindCosts();
            if (proven is { Holds: true, IsImmaterial: true } || drop == DropLevel.BesideSmallest)
                return proven!;
        }
    }

    /// <summary>The same with each shared unknown within its limits, and 0 where it is dropped.</summary>
    /// <returns>Null where the unknowns plainly rule out a distance of 0, and only that is sought.</returns>
    private ProvenCosts? WithCleanUnknowns()
    {
        var program = priced.Program;
        if (program.SharedBlock < 0)
            return this;

        var group = program.Groups[^1];
        double[] prices = [.. priced.Prices];
        double[]? remainders = priced.Remainders is null ? null : [.. priced.Remainders];
        for (var column = 0; column < group.Stage.Count; column++)
        {
            if (UnknownOf(group, column) is not { } row)
                continue;

            var unknown = priced.Price(row);
            var weight = group.Stage.Weight[column];
            var isDropped = Math.Abs(unknown.Rounded) <= DropTolerance(margin: 0, cost: 0);
            if (drop == DropLevel.Tolerated && weight > 0)
            {
                if (Math.Abs(unknown.Rounded) > Tolerances.Condition * sizes.Largest)
                    return null;
                isDropped = true;
            }

            var clean = (isDropped ? default : unknown).Clamp(group.Stage.Lower[column], group.Stage.Upper[column]);
            leftOut += weight * Math.Abs((unknown - clean).Rounded);
            prices[row] = clean.Rounded;
            remainders?[row] = clean.Remainder;
        }

        var isSame = prices.AsSpan().SequenceEqual(priced.Prices) && remainders is null;
        return isSame ? this : new(new(program, prices, remainders), multipliers, drop, Costs) { leftOut = leftOut };
    }

    /// <summary>The row of the unknown that a shared column stands for, if it is that one alone.</summary>
    private int? UnknownOf(ColumnGroup group, int column)
    {
        var (block, matrix, factor) = group.Terms[0];
        var first = matrix.Start[column];
        var isAlone = matrix.Start[column + 1] == first + 1 && factor * matrix.Value[first] == 1;
        var isChange = group.Stage.Position[column] == Position.Own && group.Stage.Cost[column] == 0;
        return isAlone && isChange ? priced.Program.Blocks[block].Offset + matrix.Row[first] : null;
    }

    [MethodImpl(Hot.Loop)]
    private void FindCosts()
    {
        foreach (var group in priced.Program.Groups)
        {
            for (var column = 0; column < group.Stage.Count; column++)
            {
                var old = group.Stage.Cost[column];
                var cost = group.Stage.Allowed(column, old);
                var miss = priced.Miss(group, column, cost);
                if (miss != 0)
                    cost = Mend(group, column, cost, miss);

                Costs[group.Offset + column] = cost;
                if (cost != old)
                    Charge(group.WeightScale * group.Stage.Weight[column], old, cost);
                if (drop == DropLevel.Tolerated && (Distance > 0 || !isAllowed))
                    return;
            }
        }
    }

    /// <summary>The new cost of a column that misses its condition at the nearest allowed one.</summary>
    private double Mend(ColumnGroup group, int column, double nearest, double miss)
    {
        var stage = group.Stage;
        var isUnknown = group.Period == FiniteProgram.SharedPeriod;
        var isDropped = !isUnknown && Math.Abs(miss) <= DropTolerance(stage.Margin, nearest);
        var wanted = priced.Edge(group, column).Rounded;
        var cost = isDropped ? nearest : stage.Allowed(column, wanted);
        if (cost != nearest)
            miss = priced.Miss(group, column, cost);

        var isHeld = stage.Allowed(column, wanted) != wanted;
        if (isHeld)
            unmetValue += Math.Abs(miss * (multipliers?[group.Offset + column] ?? 0));
        else if (isDropped)
            leftOut += group.WeightScale * stage.Weight[column] * Math.Abs(miss);

        // No tolerance is smaller than this, and most misses are.
        var isPlainlyMet = Math.Abs(miss) <= Tolerances.Condition * sizes.Smallest;
        isAllowed &= isPlainlyMet || priced.Passes(check, group, column, miss, cost);
        return cost;
    }

    private void Charge(double weight, double old, double cost)
    {
        HasChanges = true;
        Distance += weight * Math.Abs(cost - old);
        Rounding += weight * Tolerances.LastDigit * Math.Abs(cost);
    }

    [MethodImpl(Hot.Inline)]
    private double DropTolerance(double margin, double cost)
    {
        var own = ConditionCheck.Tolerance(sizes, margin, cost);
        const double OfTolerance = Tolerances.Drop / Tolerances.Condition;
        return drop switch
        {
            DropLevel.Tolerated => own,
            DropLevel.BesideUsual => OfTolerance * Math.Max(own, ConditionCheck.Tolerance(sizes, margin, sizes.Usual)),
            DropLevel.BesideOwn => OfTolerance * own,
            _ => Tolerances.Rounding * sizes.Smallest,
        };
    }
}
