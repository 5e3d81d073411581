using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>
/// Makes the corrector accurate. Plain refinement mends rounding. But near a discount of 1 a few directions, such as
/// raising all prices alike, are softer than the factor's rounding, and leave a gross residual. Conjugate gradients
/// find each in a step or two.
/// </summary>
internal sealed unsafe class Refinement
{
    private const int MostPasses = 6;
    private const int CheckEvery = 4;
    private const double CheckBelow = 1e-8;

    private readonly Iterate point;
    private readonly Sweep sweep;
    private readonly INormalMatrix normal;
    private readonly NewtonSystem newton;
    private readonly Numbers correction;
    private readonly ColumnWork columnEnergy;
    private readonly RowWork rowEnergy;

    // The price bound in units of the largest cost: what an error in a row total is multiplied by in the lower bound.
    private readonly double priceRange;
    private int sinceCheck;
    private bool hasRefined;

    // The last residual times its correction, or 0 if that step was a plain one.
    private double energy;

    public Refinement(Iterate point, Sweep sweep, INormalMatrix normal, NewtonSystem newton, Workspace memory)
    {
        this.point = point;
        this.sweep = sweep;
        this.normal = normal;
        this.newton = newton;
        correction = new(memory, point.Layout.Rows);
        columnEnergy = ColumnEnergy;
        rowEnergy = RowEnergy;
        priceRange = 10 / (1 - Math.Min(point.Program.Form.Discount, 0.999999));
    }

    /// <summary>An error in the row totals that does no harm, once the multipliers need prove nothing more.</summary>
    public double Slack { get; set; }

    /// <summary>The corrector towards <paramref name="targetMu"/>, refined if its residual asks for it.</summary>
    [MethodImpl(Hot.Loop)]
    public StepLimits Correct(double mu, double targetMu, double share, Tactic tactic)
    {
        var checks = IsTimeToCheck(mu);
        var found = newton.Correct(targetMu, share, withResidual: checks);
        var harmlessToBound = Math.Max(1e-14, Math.Max(mu, tactic.FinestMu) / priceRange);
        var harmless = Slack + (mu > InteriorPoint.ClearMu ? 0.01 * mu : harmlessToBound);
        var gross = Math.Max(1e-12, 0.1 * mu);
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

        return found.Limits;
    }

    [MethodImpl(Hot.Inline)]
    private static double Dot(Numbers a, Numbers b) => Vectors.Dot(a.Span, b.Span);

    [MethodImpl(Hot.Inline)]
    private static double Energy(Batch batch, Lanes* stiffness, Lanes* move)
    {
        Lanes sum = default;
        for (var k = batch.From; k < batch.To; k++)
        {
            sum += stiffness[k] * move[k] * move[k];
        }

        return Vector.Sum(sum);
    }

    /// <summary>
    /// Far from the optimum the next iteration makes up for any error, so an occasional glance is enough.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    private bool IsTimeToCheck(double mu)
    {
        if ((mu < CheckBelow && Slack == 0) || hasRefined)
        {
            return true;
        }

        sinceCheck++;
        return sinceCheck % CheckEvery == 0;
    }

    /// <summary>Solves for the residual, and adds that to the direction plainly or as a conjugate gradient.</summary>
    [MethodImpl(Hot.Loop)]
    private Tally Refine(bool isConjugate)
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
        Dot(newton.Residual, newton.Search) / sweep.Run(newton.Search.Data, columnEnergy, rowEnergy).Sum;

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
    private void ColumnEnergy(Batch batch, Lanes* vectors, Tally tally) =>
        tally.Sum += Energy(batch, point.Theta.Vectors, vectors);

    [MethodImpl(Hot.Loop)]
    private void RowEnergy(Batch batch, Tally tally) =>
        tally.Sum += Energy(batch, point.Diagonal.Vectors, newton.Search.Vectors);
}
