using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// Makes the corrector accurate. Plain refinement mends rounding. But near a discount of 1 a few directions, such as
/// raising all prices alike, have less curvature than the factor's rounding, and leave a gross residual. Conjugate
/// gradients find each in a step or two. Where they are too many for that, as tiny probabilities make them, a
/// half-finished direction would jam the iterate. It is dropped, and the next factor is regularised more.
/// </summary>
internal sealed unsafe class CorrectorRefinement
{
    private const int MostPasses = 8;
    private const int CheckEvery = 4;
    private const double CheckBelow = 1e-8;

    private readonly Iterate point;
    private readonly FusedPass passes;
    private readonly INormalMatrix normal;
    private readonly NewtonSystem newton;
    private readonly NativeVector correction;
    private readonly ColumnWork columnEnergy;
    private readonly RowWork rowEnergy;

    // The price bound in units of the largest cost: what an error in a row total is multiplied by in the lower bound.
    private readonly double priceRange;
    private int sinceCheck;
    private bool hasRefined;

    // The last residual times its correction, or 0 if that step was a plain one.
    private double energy;

    public CorrectorRefinement(
        Iterate point,
        FusedPass passes,
        INormalMatrix normal,
        NewtonSystem newton,
        Workspace memory
    )
    {
        this.point = point;
        this.passes = passes;
        this.normal = normal;
        this.newton = newton;
        correction = new(memory, point.Layout.Rows);
        columnEnergy = ColumnEnergy;
        rowEnergy = RowEnergy;
        priceRange = 10 / (1 - Math.Min(point.Program.Form.Discount, 0.999999));
    }

    /// <summary>An error in the row totals that does no harm, once the multipliers need prove nothing more.</summary>
    public double HarmlessResidual { get; set; }

    /// <summary>The corrector towards <paramref name="targetMu"/>, refined if its residual asks for it.</summary>
    [MethodImpl(Hot.Loop)]
    public StepLimits Correct(double mu, double targetMu, double share)
    {
        var checks = IsTimeToCheck(mu);
        var found = newton.Correct(targetMu, share, withResidual: checks);
        var harmlessToBound = Math.Max(1e-14, mu / priceRange);
        var harmless = HarmlessResidual + (mu > InteriorPoint.ClearMu ? 0.01 * mu : harmlessToBound);
        var gross = Math.Max(1e-12, 0.1 * mu);
        var unrefined = found.Largest;
        var previous = double.PositiveInfinity;
        energy = 0;
        hasRefined = false;
        for (var pass = 0; checks && pass < MostPasses; pass++)
        {
            var size = found.Largest;
            var hasStalled = size <= gross && size > previous / 4;
            if (size <= harmless || hasStalled)
            {
                break;
            }

            found = Refine(isConjugate: size > gross);
            previous = size;
            hasRefined = true;
        }

        var hasDiverged = hasRefined && found.Largest > Math.Max(gross, unrefined);
        if (!hasDiverged)
            return found.Limits;

        newton.RaiseRegularisation();
        newton.Correct(targetMu, share, withResidual: true);
        return Refine(isConjugate: false).Limits;
    }

    [MethodImpl(Hot.Inline)]
    private static double Dot(NativeVector a, NativeVector b) => Vectors.Dot(a.Span, b.Span);

    [MethodImpl(Hot.Inline)]
    private static double Energy(Batch batch, Lanes* curvature, Lanes* move)
    {
        Lanes sum = default;
        for (var k = batch.From; k < batch.To; k++)
        {
            sum += curvature[k] * move[k] * move[k];
        }

        return Vector.Sum(sum);
    }

    /// <summary>
    /// Far from the optimum the next iteration makes up for any error, so an occasional glance is enough.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private bool IsTimeToCheck(double mu)
    {
        if ((mu < CheckBelow && HarmlessResidual == 0) || hasRefined)
        {
            return true;
        }

        sinceCheck++;
        return sinceCheck % CheckEvery == 0;
    }

    /// <summary>Solves for the residual, and adds that to the direction plainly or as a conjugate gradient.</summary>
    [MethodImpl(Hot.Loop)]
    private PassTotals Refine(bool isConjugate)
    {
        var overlap = Dot(newton.Residual, correction);
        newton.Residual.Span.CopyTo(correction.Span);
        normal.Solve(correction);
        var earlier = energy;
        energy = isConjugate ? Dot(newton.Residual, correction) : 0;
        Mix(earlier > 0 && energy > 0 ? Math.Max(0, (energy - overlap) / earlier) : 0);
        return newton.Follow(energy > 0 ? BestLength() : 1, withResidual: true);
    }

    [MethodImpl(Hot.Inline)]
    private double BestLength() =>
        Dot(newton.Residual, newton.Search) / passes.Run(newton.Search.Data, columnEnergy, rowEnergy).Sum;

    [MethodImpl(Hot.Loop)]
    private void Mix(double earlier)
    {
        var search = newton.Search.Vectors;
        for (nint k = 0, end = correction.Length / Lanes.Count; k < end; k++)
        {
            search[k] = correction.Vectors[k] + (search[k] * earlier);
        }
    }

    [MethodImpl(Hot.Loop)]
    private void ColumnEnergy(Batch batch, Lanes* vectors, PassTotals totals) =>
        totals.Sum += Energy(batch, point.Theta.Vectors, vectors);

    [MethodImpl(Hot.Loop)]
    private void RowEnergy(Batch batch, PassTotals totals) =>
        totals.Sum += Energy(batch, point.Diagonal.Vectors, newton.Search.Vectors);
}
