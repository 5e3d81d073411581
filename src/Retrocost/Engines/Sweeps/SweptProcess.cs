using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines.Sweeps;

/// <summary>
/// A finite program that is a decision process with changes of its own in every period. It ends after its horizon, or
/// goes on into a cycle. The cycle is not swept: its prices are held, so it has to be too far off to matter.
/// </summary>
internal sealed class SweptProcess
{
    // Where weights fall faster than the discount, late changes outweigh early ones. Past this factor over the whole
    // horizon, no step size suits both.
    private const double MostLateLeverage = 1e3;

    // Multipliers are kept in their own period's weight, which must be a number that can be divided by.
    private const double LeastWeightScale = 1e-200;

    // The distance is taken as at least this share of what it costs to raise every rival that wins.
    private const double LeastShareOfRaising = 0.1;

    // The share of the gap that the periods after the horizon may take up.
    private const double TailShare = 0.2;

    // Nanoseconds in a step on one core with moves on diagonals. Gathered moves take up to three times as long.
    private const double WorkPerPlace = 1;
    private const double WorkPerEntry = 0.5;
    private const double WorkPerPeriod = 100;

    // A column's bytes are mostly those of the bounds and their proofs.
    private const long BytesPerPlace = 40;
    private const long BytesPerColumn = 90;
    private const long BytesPerRow = 70;
    private const long BytesPerEntry = 40;

    private SweptProcess(FiniteProgram program, PeriodLayout[] layouts)
    {
        Program = program;
        Layouts = layouts;
    }

    public FiniteProgram Program { get; }

    /// <summary>One for each group of the program, those of the cycle too.</summary>
    public PeriodLayout[] Layouts { get; }

    /// <summary>The periods that are swept.</summary>
    public int Periods => Program.Horizon;

    /// <summary>About the nanoseconds that one step takes on one core.</summary>
    public double StepWork => Layouts[..Periods].Sum(WorkOf);

    public long Bytes =>
        (BytesPerPlace * Layouts.Sum(layout => (long)layout.Places))
        + (BytesPerColumn * Program.Columns)
        + (BytesPerRow * Program.Rows)
        + (BytesPerEntry * Layouts.Distinct().Sum(layout => (long)layout.Next.Entries));

    /// <summary>The program as a process, or null if it is none, or one that sweeps do not suit.</summary>
    public static SweptProcess? Of(FiniteProgram program)
    {
        var form = program.Form;
        var isWhole = program.Kind == ProgramKind.Truncation && program.CoversAllTime;
        if (!(isWhole || program.Kind == ProgramKind.Cycle) || program.SharedBlock >= 0)
            return null;

        var lateLeverage = Math.Pow(form.Persistence / form.WeightDecay, program.Horizon);
        if (!(lateLeverage <= MostLateLeverage) || Math.Pow(form.WeightDecay, program.Horizon) < LeastWeightScale)
            return null;

        var known = new Memo<LayoutKey, PeriodLayout?>();
        var layouts = new PeriodLayout[program.Groups.Length];
        foreach (var (period, _, stage, _, terms) in program.Groups)
        {
            var states = program.Blocks[period].Box.Count;
            var nextStates = terms is [_, var next] ? program.Blocks[next.Block].Box.Count : 0;
            var key = new LayoutKey(stage.Links, stage.Position, nextStates);
            if (known.Get(key, () => PeriodLayout.Of(stage, states, nextStates)) is not { } layout)
                return null;
            layouts[period] = layout;
        }

        return new(program, layouts);
    }

    /// <summary>
    /// For a process with a cycle: the horizon past which nothing shows in this gap. The lower bound is charged for
    /// the multipliers that flow past the horizon, about a weight for each state, at the bound on the prices.
    /// </summary>
    public double HorizonFor(double gap, CancellationToken cancellation)
    {
        double flow = 0;
        double priceBound = 0;
        foreach (var group in Program.Groups[Periods..])
        {
            flow = Math.Max(flow, Vectors.Sum(group.Stage.Weight) / Layouts[group.Period].Slots);
            priceBound = Math.Max(priceBound, Vectors.Largest(Program.Blocks[group.Period].Box.Upper));
        }

        var distance = LeastShareOfRaising * new ExactPrices(this, cancellation).DistanceOfRaising();
        var fall = TailShare * gap * distance / (flow * priceBound);
        return Math.Log(fall) / Math.Log(Program.Form.WeightDecay);
    }

    private static double WorkOf(PeriodLayout layout) =>
        WorkPerPeriod + (WorkPerPlace * layout.Places) + (WorkPerEntry * layout.Next.Entries);

    private sealed record LayoutKey(Link[] Links, Position[] Positions, int NextStates);
}
