using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>
/// Moves a converged iterate to a vertex of its face. Ties are often confined to a few periods, such as the first,
/// which nothing leads to. Those are solved alone, once the prices around them are exact; an error there would turn
/// into changes.
/// </summary>
/// <param name="workspace">The iterate, and what it was solved with.</param>
/// <param name="settings">The settings that it converged by.</param>
/// <param name="offer">Takes prices and the share of the allowance that they may use, and says if it kept them.</param>
/// <param name="cancellation">Ends the search, and leaves what was offered before.</param>
internal sealed class VertexSearch(
    StagedWorkspace workspace,
    InteriorSettings settings,
    Func<NativeVector, double, bool> offer,
    CancellationToken cancellation
)
{
    /// <summary>Ties within this share of the periods, and of the factor, get a factor of their own.</summary>
    public const double LocalShare = 0.25;

    // The μ at which a projection is exact, and at which a perturbed objective shows its vertex.
    // Only the prices are of use so far on.
    private const double ExactMu = 1e-14;
    private const double VertexMu = 1e-19;

    private const double HarmlessResidual = 1e-9;
    private const int MostIterations = 48;

    private readonly FiniteProgram program = workspace.Point.Program;
    private double lastMu;

    /// <summary>
    /// Goes on from the whole program's face, which was last projected at this μ. The typical cost is in the engine's
    /// units.
    /// </summary>
    public void Run(OptimalFace face, double mu, double typicalCost)
    {
        var ties = face.FindTies();
        if (mu > ExactMu && IsLocal(FactorScope.Around(program, ties)))
        {
            if (!Iterates(face, mu, ExactMu))
            {
                return;
            }

            offer(face.Project(), 0.25);
            ties = face.FindTies();
        }

        var unclear = FactorScope.Around(program, face.WithNearTies(ties, typicalCost));
        if (unclear.Blocks.Length == 0)
        {
            return;
        }

        if (IsLocal(unclear))
        {
            face.FixOutside(unclear);
            face = new(workspace, FactorPlan.Choose(program, unclear, double.PositiveInfinity, cancellation));
        }

        foreach (var perturbation in TieBreak.Perturbations)
        {
            if (!Iterates(face, face.Perturb(perturbation), VertexMu))
            {
                return;
            }

            // A smaller perturbation helps where the vertex was reached but lay too far off, not where the iteration
            // got stuck.
            var isKept = offer(face.Project(), 1);
            if (isKept || lastMu > ExactMu)
            {
                return;
            }
        }
    }

    private bool IsLocal(FactorScope scope) =>
        scope.Groups.Length <= LocalShare * program.Groups.Length
        && Area(scope) <= LocalShare * Area(FactorScope.Whole(program));

    private double Area(FactorScope scope)
    {
        double area = 0;
        foreach (var block in scope.Blocks)
        {
            area += Math.Pow(program.Blocks[block].Box.Count, 2);
        }

        return area;
    }

    /// <summary>Iterates on, and says whether the last factor is of use.</summary>
    private bool Iterates(OptimalFace face, double fromMu, double toMu)
    {
        face.Method.Refinement.HarmlessResidual = HarmlessResidual;
        return face.Method.Run(fromMu, settings.WithSafeSteps(), IsDone, cancellation);

        bool IsDone(int iteration, double mu)
        {
            lastMu = mu;
            return mu < toMu || iteration >= MostIterations;
        }
    }
}
