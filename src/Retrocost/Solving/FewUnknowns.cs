using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Forward.Conditions;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Solving;

/// <summary>
/// Solves a process whose costs move through a few parameters or tied changes. The policy's values are linear in them,
/// so what remains is a linear program in those unknowns alone. Its vertex leads to the usual prices and multipliers.
/// </summary>
internal sealed class FewUnknowns
{
    // The program in the unknowns is dense, and beyond so many an engine is quicker.
    private const int MostUnknowns = 300;

    // A tie is worth solving so where each change stands for at least this many costs.
    private const int LeastCostsPerTie = 10;

    // Up to so many columns, the least easing takes an engine no time to speak of.
    private const int MostColumnsForLeastEasing = 1_000;

    private readonly PolicyConditions conditions;
    private readonly ConditionProgram small;
    private readonly FiniteProgram program;
    private readonly Stage shared;
    private readonly int count;

    private FewUnknowns(ProcessProblem process, InverseForm form, CancellationToken cancellation)
    {
        conditions = new(process, form, cancellation);
        small = new(conditions, cancellation);
        program = conditions.Program;
        shared = conditions.Shared;
        count = conditions.Unknowns;
    }

    /// <summary>The result, or null if the problem is of another sort or 16 digits do not prove it.</summary>
    public static SearchResult? Prove(
        PosedProblem problem,
        InverseForm form,
        SolveOptions options,
        EngineChoice engines,
        CancellationToken cancellation
    )
    {
        if (options.Engine != Engine.Auto || problem is not ProcessProblem process || !Suits(process))
            return null;

        try
        {
            var few = new FewUnknowns(process, form, cancellation);
            return few.Solve(options.Tolerance, LeastEasing);
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        FeasibilityRelaxation LeastEasing(int horizon) =>
            RelaxationSearch.Find(form, options, engines, horizon, cancellation);
    }

    private static bool Suits(ProcessProblem process)
    {
        var map = process.CostMap;
        if (process.Timeline.IsEndless || !map.HasSharedUnknowns || map.Count > MostUnknowns)
            return false;

        var costs = Enumerable.Range(0, process.Timeline.Periods).Sum(period => process.CostsAt(period).Count);
        return !map.MeasuresCosts || map.Count * LeastCostsPerTie <= costs;
    }

    private SearchResult? Solve(double tolerance, Func<int, FeasibilityRelaxation> leastEasing)
    {
        var weights = shared.Weight[..count];
        if (small.Minimise(new(weights, weights)) is { } nearest)
            return Optimal(nearest, WithLeastFreeChanges(nearest.Unknowns, weights), tolerance);

        // The programs that follow always have a solution, so they also decide where HiGHS has failed on that one.
        // The limits are to blame if the choices can be met without them.
        var none = new Objective(new double[count], new double[count]);
        if (small.Minimise(none with { Elastic = Elastic.Limits }) is { } beyondLimits)
            return Infeasible(beyondLimits, proof => Easing(proof, PassedLimits(beyondLimits.Unknowns)));
        if (small.Minimise(none with { Elastic = Elastic.Choices }) is { } closest)
            return Infeasible(closest, proof => EasingOfCosts(proof, closest.Unknowns, leastEasing));
        return null;
    }

    /// <summary>Of the unknowns that are as near as these, those whose free changes are smallest.</summary>
    private double[] WithLeastFreeChanges(double[] unknowns, double[] weights)
    {
        var isFree = Array.ConvertAll(weights, weight => weight == 0 ? 1.0 : 0);
        var sizes = Array.ConvertAll(unknowns, Math.Abs);
        if (SmallMatrix.Dot(isFree, sizes) == 0)
            return unknowns;

        var least = small.Minimise(new(isFree, isFree) { Budget = (weights, SmallMatrix.Dot(weights, sizes)) });
        return least?.Unknowns ?? unknowns;
    }

    private SearchResult? Optimal(Vertex vertex, double[] unknowns, double tolerance)
    {
        var proof = new VertexMultipliers(conditions, vertex).OfDistance();
        var costs = ProvenCosts.Of(new(program, conditions.Prices(unknowns), null), proof.Multipliers);
        return EngineFree.Optimal(proof, costs, tolerance);
    }

    private SearchResult? Infeasible(Vertex vertex, Func<LowerProof, FeasibilityRelaxation> easing)
    {
        if (new VertexMultipliers(conditions, vertex).OfInfeasibility() is not { } proof)
            return null;

        return new()
        {
            Status = SolveStatus.Infeasible,
            LowerProof = proof,
            FeasibilityRelaxation = easing(proof),
            History = { new(program.Horizon, 0, null) },
        };
    }

    /// <summary>
    /// No limit is to blame, so single costs must break loose. A large problem gets those that must at the unknowns
    /// under which no choice wins by much. That easing works, but need not be the least.
    /// </summary>
    private FeasibilityRelaxation EasingOfCosts(
        LowerProof proof,
        double[] closest,
        Func<int, FeasibilityRelaxation> leastEasing
    )
    {
        if (program.Columns <= MostColumnsForLeastEasing && leastEasing(program.Horizon) is { Limits: [_, ..] } least)
            return least with { Proof = proof };

        var unknowns = Arrays.Of(count, k => shared.Allowed(k, closest[k]));
        return Easing(proof, [.. MovedCosts(unknowns), .. PassedLimits(unknowns)]);
    }

    private FeasibilityRelaxation Easing(LowerProof proof, List<RelaxedLimit> limits) =>
        new(proof, program, limits, proof.Multipliers) { Lead = program.Form.Timeline.Lead };

    private List<RelaxedLimit> PassedLimits(double[] unknowns)
    {
        List<RelaxedLimit> passed = [];
        for (var column = 0; column < shared.Count; column++)
        {
            var needed = shared.Links[0].Matrix.Dot(column, unknowns);
            var limit = shared.Allowed(column, needed);
            if (IsRealMove(limit, needed - limit))
                passed.Add(new(FiniteProgram.SharedPeriod, column, limit, needed));
        }

        return passed;
    }

    private IEnumerable<RelaxedLimit> MovedCosts(double[] unknowns)
    {
        var priced = new PricedColumns(program, conditions.Prices(unknowns), remainders: null);
        foreach (var group in program.Groups.Take(program.Form.Timeline.Periods))
        {
            for (var column = 0; column < group.Stage.Count; column++)
            {
                var cost = group.Stage.Cost[column];
                var miss = priced.Miss(group, column, cost);
                if (IsRealMove(cost, miss))
                    yield return new(group.Period, column, cost, cost + miss);
            }
        }
    }

    private bool IsRealMove(double from, double move) =>
        Math.Abs(move) > Tolerances.Drop * Math.Max(Math.Abs(from), program.Sizes.Smallest);
}
