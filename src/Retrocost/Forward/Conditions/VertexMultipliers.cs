using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Forward.Conditions;

/// <summary>A vertex that meets all conditions, with the multipliers of those that hold it: at most K + 1.</summary>
internal sealed record Vertex(double[] Unknowns, List<(Condition Condition, double Multiplier)> Active);

/// <summary>Turns a vertex's few multipliers into those of the whole program, which prove its lower bound.</summary>
internal sealed class VertexMultipliers(PolicyConditions conditions, Vertex vertex)
{
    private const int Refinements = 2;

    // A limit further off than so many usual costs would turn a multiplier's rounding into a real loss.
    private const double FarLimit = 1e6;

    private readonly FiniteProgram program = conditions.Program;
    private readonly Stage shared = conditions.Shared;
    private readonly DoubleDouble[] multipliers = new DoubleDouble[conditions.Program.Columns];

    /// <summary>For a vertex at the least distance.</summary>
    public LowerProof OfDistance()
    {
        Add(conditions.Multipliers(vertex.Active));
        return Completed(weighted: true);
    }

    /// <summary>For a vertex at which the conditions are missed by least. Null if that proves nothing.</summary>
    public LowerProof? OfInfeasibility()
    {
        Add(conditions.Multipliers(vertex.Active));

        // Only a limit can take up what is left in an unknown's row.
        var unlimited = Array.FindAll(Arrays.Indices(conditions.Unknowns), k =>
            !IsNear(shared.Lower[k]) || !IsNear(shared.Upper[k])
        );
        if (unlimited.Length > 0)
            Refine(unlimited);
        return Completed(weighted: false).OfInfeasibility();
    }

    private bool IsNear(double limit) => Math.Abs(limit) <= FarLimit * program.Sizes.Usual;

    private void Add(double[] more)
    {
        for (var column = 0; column < more.Length; column++)
            multipliers[column] += more[column];
    }

    private DoubleDouble[] Totals() =>
        ExactProducts.Totals(
            program,
            Array.ConvertAll(multipliers, multiplier => multiplier.Rounded),
            Array.ConvertAll(multipliers, multiplier => multiplier.Remainder)
        );

    /// <summary>Each unknown's own column takes up what the others leave in its row.</summary>
    private LowerProof Completed(bool weighted)
    {
        var totals = Totals();
        for (var k = 0; k < conditions.Unknowns; k++)
        {
            ref var own = ref multipliers[program.Groups[^1].Offset + k];
            var balancing = own - totals[program.Blocks[^1].Offset + k];
            var mayPress = own.Rounded != 0 || IsNear(balancing.Rounded > 0 ? shared.Upper[k] : shared.Lower[k]);
            var weight = weighted ? shared.Weight[k] : 0;
            own = mayPress ? balancing.Rounded : Math.Clamp(balancing.Rounded, -weight, weight);
        }

        return LowerProof.Clipped(program, column => multipliers[column], weighted);
    }

    /// <summary>
    /// Iterative refinement to 32 digits. The rows of these unknowns must balance to the rounding of their own terms,
    /// but the simplex method and flows that cancel are accurate only beside the largest multiplier. Each step changes
    /// the vertex's multipliers by as small shares of themselves as will do, in the sense of least squares.
    /// </summary>
    private void Refine(int[] unknowns)
    {
        var active = vertex.Active;
        var equations = Array.ConvertAll(unknowns, k =>
            Arrays.Of(active.Count, i => active[i].Multiplier * active[i].Condition.Rates[k])
        );
        var normal = new SmallCholesky(Array.ConvertAll(equations, terms => equations.Times(terms)));
        var policy = active.Select(pair => pair.Condition.Policy).FirstOrDefault(policy => policy is not null);
        for (var step = 0; step < Refinements; step++)
        {
            if (policy is not null)
                Add(conditions.FlowsThatBalance(Totals(), policy));

            var totals = Totals();
            var solution = normal.Solve(Array.ConvertAll(unknowns, k => totals[program.Blocks[^1].Offset + k].Rounded));
            var shares = new double[active.Count];
            foreach (var (terms, factor) in equations.Zip(solution))
                SmallMatrix.AddMultiple(shares, factor, terms);
            Add(conditions.Multipliers([.. active.Zip(shares, (pair, by) => (pair.Condition, by * pair.Multiplier))]));
        }
    }
}
