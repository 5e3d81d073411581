using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Highs;

namespace Retrocost.Solving.Inexact;

/// <summary>The best values as far as the planes show, and the multipliers that prove it.</summary>
/// <param name="Unknowns">The values.</param>
/// <param name="Gain">By how much they promise to beat the centre.</param>
/// <param name="Mixture">The planes that hold them, each with its share.</param>
/// <param name="Shared">The multipliers of the shared columns.</param>
internal sealed record MasterSolution(
    double[] Unknowns,
    double Gain,
    List<(LossPlane Plane, double Share)> Mixture,
    double[] Shared
);

/// <summary>
/// The distance plus a multiple of the highest plane, as a small linear program. It is solved in its dual, which has a
/// row for each unknown, and measured from the best point so far, so that it stays accurate as the search closes in.
/// </summary>
/// <param name="shared">The columns that carry the unknowns' weights and limits.</param>
/// <param name="multiplier">What a unit of loss counts.</param>
/// <param name="planes">The planes, to which the caller adds.</param>
internal sealed class PlaneMaster(Stage shared, double multiplier, IReadOnlyList<LossPlane> planes)
{
    private const double Infinity = double.PositiveInfinity;

    // The unit of the objective, as a share of the penalty's value. HiGHS's tolerances are absolute.
    private const double ValueUnit = 1e-4;

    private readonly SparseColumns sums = shared.Links[0].Matrix;

    private IEnumerable<int> Columns => Enumerable.Range(0, shared.Count);

    public double ValueAt(LossPlane plane) => DistanceOf(plane.Unknowns) + (multiplier * Math.Max(0, plane.Loss));

    /// <summary>Null if the limits leave no values at all.</summary>
    public double[]? NearestAllowed(int unknowns)
    {
        var origin = new double[unknowns];
        var farthest = Columns.Max(column => Math.Abs(shared.Allowed(column, 0)));
        if (farthest == 0)
            return origin;

        var evenly = new PlaneMaster(shared with { Weight = Arrays.Filled(shared.Count, 1.0) }, 0, []);
        return evenly.Solve(new(origin, 0, origin, []), Infinity, farthest)?.Unknowns;
    }

    /// <summary>Null if HiGHS finds no optimum.</summary>
    /// <param name="centre">The best point so far.</param>
    /// <param name="radius">How far each unknown may be from it.</param>
    public MasterSolution? Solve(LossPlane centre, double radius)
    {
        var value = ValueAt(centre);
        return value > 0 ? Solve(centre, radius, value) : new(centre.Unknowns, 0, [], new double[shared.Count]);
    }

    private double DistanceOf(double[] unknowns) =>
        Columns.Sum(column => shared.Weight[column] * Math.Abs(sums.Dot(column, unknowns)));

    private MasterSolution? Solve(LossPlane centre, double radius, double size)
    {
        var steepest = multiplier * planes.Select(plane => Vectors.Largest(plane.Slope)).DefaultIfEmpty(0).Max();
        var slopeUnit = Math.Max(steepest, Vectors.Largest(shared.Weight));
        var units = new Units(ValueUnit * size, slopeUnit > 0 ? slopeUnit : 1);
        var model = WithPlanes(centre, units);
        var owners = AddShared(model, centre.Unknowns, units);
        for (var k = 0; k < centre.Unknowns.Length && double.IsFinite(radius); k++)
        {
            model.AddColumn(radius / units.Step, 0, Infinity, [(k, 1)]);
            model.AddColumn(radius / units.Step, 0, Infinity, [(k, -1)]);
        }

        using var highs = new HighsSolver()
            .Set("presolve", "off")
            .Set("primal_feasibility_tolerance", "1e-10")
            .Set("dual_feasibility_tolerance", "1e-10")
            .Set("small_matrix_value", "1e-12");
        var solution = highs.Solve(model);
        if (solution.Status != HighsStatus.Optimal)
            return null;

        var multipliers = new double[shared.Count];
        foreach (var (k, column) in owners.Index())
            multipliers[column] += units.Slope * solution.Values[1 + planes.Count + k];
        var moved = Arrays.Of(centre.Unknowns.Length, k =>
            Move(k, centre.Unknowns[k], solution.RowDuals[k] * units.Step)
        );
        var mixture = planes.Select((plane, k) => (plane, Share: solution.Values[1 + k])).Where(part => part.Share > 0);
        var leastDistance = Columns.Sum(column => shared.Weight[column] * Math.Abs(shared.Allowed(column, 0)));
        var gain = (units.Value * solution.Objective) + DistanceOf(centre.Unknowns) - leastDistance;
        return new(moved, gain, [.. mixture], multipliers);
    }

    /// <summary>Each plane costs what it lies below the centre. The last row makes their shares add up to 1.</summary>
    private HighsModel WithPlanes(LossPlane centre, Units units)
    {
        var unknowns = centre.Unknowns.Length;
        double[] totals = [.. new double[unknowns], 1];
        var model = new HighsModel(totals, totals);
        var loss = Math.Max(0, centre.Loss);

        // The first plane is the policy's own, which loses nothing.
        model.AddColumn(multiplier * loss / units.Value, 0, Infinity, [(unknowns, 1)]);
        foreach (var plane in planes)
        {
            var slopes = plane.Slope.Select((slope, k) => (k, multiplier * slope / units.Slope));
            var below = loss - plane.At(centre.Unknowns);
            model.AddColumn(multiplier * below / units.Value, 0, Infinity, [.. slopes, (unknowns, 1)]);
        }

        return model;
    }

    /// <summary>Each multiplier has a part within its weight, and parts beyond that pay for the limits.</summary>
    /// <returns>The shared column of each part.</returns>
    private List<int> AddShared(HighsModel model, double[] centre, Units units)
    {
        List<int> owners = [];
        foreach (var column in Columns)
        {
            var weight = shared.Weight[column] / units.Slope;
            Add(column, shared.Allowed(column, 0), -weight, weight);
            if (double.IsFinite(shared.Upper[column]))
                Add(column, shared.Upper[column], 0, Infinity);
            if (double.IsFinite(shared.Lower[column]))
                Add(column, shared.Lower[column], -Infinity, 0);
        }

        return owners;

        void Add(int column, double target, double least, double most)
        {
            model.AddColumn(
                (target - sums.Dot(column, centre)) / units.Step,
                least,
                most,
                [.. sums.EntriesOf(column).Select(entry => (entry.Row, entry.Value))]
            );
            owners.Add(column);
        }
    }

    /// <summary>A step back to 0 or to a limit lands there exactly.</summary>
    private double Move(int unknown, double from, double step)
    {
        foreach (var mark in (double[])[0, shared.Lower[unknown], shared.Upper[unknown]])
        {
            if (Math.Abs(from + step - mark) <= Tolerances.Rounding * Math.Abs(step))
                return shared.Allowed(unknown, mark);
        }

        return shared.Allowed(unknown, from + step);
    }

    private sealed record Units(double Value, double Slope)
    {
        public double Step => Value / Slope;
    }
}
