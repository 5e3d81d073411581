using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Highs;
using Retrocost.Models.Losses;
using Retrocost.Models.Programs;

namespace Retrocost.Solving.Inexact;

/// <summary>How far each parameter can go among all the allowed values under which the loss meets its allowance.</summary>
internal sealed class LossRanges
{
    // A change that moves the costs by so many times their size stands in for one without end.
    private const double Far = 1e9;
    private const double Growth = 30;
    private const int MostSteps = 2000;

    // In more dimensions, planes close in on an end more slowly than the simplex method solves the whole program.
    private const int MostUnknownsByPlanes = 4;

    // A plane is measured in allowances, or in this share of its rise across the box, so that HiGHS can meet it.
    private const double LeastUnit = 1e-3;

    private readonly LossModel model;
    private readonly PricedLoss answer;
    private readonly CancellationToken cancellation;
    private readonly double allowance;

    private LossRanges(LossProofs proofs, CancellationToken cancellation)
    {
        model = proofs.Model;
        answer = proofs.New!;
        this.cancellation = cancellation;
        allowance = Math.Max(proofs.Allowance!.Value, answer.ExactLoss) + answer.Rounding;
    }

    private PriceBlock Unknowns => answer.Program.Blocks[^1];

    /// <summary>The least and the greatest change in each parameter, or null with a warning that says why not.</summary>
    public static ChangeRange?[]? Find(
        LossProofs proofs,
        PenaltySolver solver,
        Diagnostics notes,
        CancellationToken cancellation
    )
    {
        var cause = "the end of one could not be told for sure";
        try
        {
            if (proofs.Model.IsInteger)
                cause = "the loss of an integer program is known only near the answer";
            else if (new LossRanges(proofs, cancellation).Find(solver.Planes) is { } ranges)
                return ranges;
        }
        catch (OperationCanceledException)
        {
            cause = "the solve was stopped";
        }

        notes.Warn("ranges-not-found", $"The parameters' joint ranges are left out, because {cause}.");
        return null;
    }

    private static HighsSolver Loaded(FlatProgram flat) =>
        new HighsSolver()
            .Set("primal_feasibility_tolerance", "1e-9")
            .Set("dual_feasibility_tolerance", "1e-9")
            .Set("small_matrix_value", "1e-12")
            .Set("presolve", "off")
            .Load(HighsModels.Relaxation(flat));

    private ChangeRange?[]? Find(CuttingPlanes? planes)
    {
        if (Unknowns.Box.Count > MostUnknownsByPlanes)
            planes = null;
        var stated = new Lazy<FlatProgram>(Stated);
        var ranges = new ChangeRange?[Unknowns.Box.Count];
        using var highs = planes is null ? Loaded(stated.Value) : null;
        for (var k = 0; k < ranges.Length; k++)
        {
            if (End(k, way: -1) is not { } from || End(k, way: 1) is not { } to)
                return null;

            // The answer itself works, whatever rounding does to the ends.
            var found = answer.Priced.Prices[Unknowns.Offset + k];
            var unit = model.Problem.CostMap.Meaning(k).Unit;
            ranges[k] = new(unit * Math.Min(from, found), unit * Math.Max(to, found));
        }

        return ranges;

        double? End(int unknown, int way) =>
            highs is null
                ? ByPlanes(planes!, unknown, way)
                : Farthest(highs, stated.Value.Columns.Count, Unknowns.Offset + unknown, way)?[
                    Unknowns.Offset + unknown
                ];
    }

    /// <summary>The point at which a column goes farthest one way. Where there is no end, the column is infinite.</summary>
    private double[]? Farthest(HighsSolver highs, int columns, int column, int way)
    {
        var point = new double[columns];
        point[column] = -way;
        highs.SetCosts(point);
        var solution = highs.Run(cancellation);
        cancellation.ThrowIfCancellationRequested();
        point[column] = way * double.PositiveInfinity;
        return solution.Status switch
        {
            HighsStatus.Optimal => solution.Values,
            HighsStatus.Unbounded => point,
            _ => null,
        };
    }

    /// <summary>The program of the least loss, with its objective as one more row.</summary>
    private FlatProgram Stated()
    {
        var form = new PenaltyForm(model, Penalty.LeastLoss).Form;
        var flat = StatedProgram.Of(new FiniteProgram(form, answer.Program.Kind, answer.Program.Horizon));
        var loss = new FlatRow("loss") { Upper = allowance };
        loss.Terms.AddRange(
            flat.Columns.Index()
                .Where(column => column.Item.Cost > 0)
                .Select(column => (column.Index, column.Item.Cost))
        );
        flat.Rows.Add(loss);
        return flat;
    }

    /// <summary>Goes as far as the planes allow within a box, which grows while the loss there meets the allowance.</summary>
    private double? ByPlanes(CuttingPlanes planes, int unknown, int way)
    {
        var centre = answer.Priced.Prices[Unknowns.Offset..];
        var sizes = answer.Program.Sizes;
        var radius = Math.Max(Vectors.Largest(centre), sizes.Smallest);
        double? last = null;
        for (var step = 0; step < MostSteps; step++)
        {
            using var highs = Loaded(BelowPlanes(planes, centre, radius));
            if (Farthest(highs, centre.Length, unknown, way) is not { } shares)
                return null;
            var point = Arrays.Of(centre.Length, k => centre[k] + (radius * shares[k]));
            if (planes.Add(point) is not { } plane)
                return null;

            // Far out, the loss is a difference of large numbers.
            var rounding = Tolerances.Rounding * radius * Vectors.Largest(plane.Slope);
            if (plane.Loss > allowance + (Tolerances.Condition * allowance) + rounding)
                continue;

            // The loss is convex, so an end that a larger box does not move is the end.
            var end = answer.Program.Groups[^1].Stage.Allowed(unknown, point[unknown]);
            var unmoved = (Tolerances.Condition * Math.Abs(end - centre[unknown])) + (Tolerances.Drop * radius);
            if (last is { } earlier && Math.Abs(end - earlier) <= unmoved)
                return earlier;
            if (radius > Far * sizes.Largest)
                return way * double.PositiveInfinity;
            last = end;
            radius *= Growth;
        }

        return null;
    }

    /// <summary>The steps from the answer, as shares of the radius, that the limits and the planes allow.</summary>
    private FlatProgram BelowPlanes(CuttingPlanes planes, double[] centre, double radius)
    {
        var flat = new FlatProgram();
        flat.Columns.AddRange(centre.Select(_ => new FlatColumn("step") { Lower = -1, Upper = 1 }));
        var shared = answer.Program.Groups[^1].Stage;
        var sums = shared.Links[0].Matrix;
        for (var column = 0; column < shared.Count; column++)
        {
            var value = sums.Dot(column, centre);
            var limits = new FlatRow("limit")
            {
                Lower = Math.Min(0, (shared.Lower[column] - value) / radius),
                Upper = Math.Max(0, (shared.Upper[column] - value) / radius),
            };
            limits.Terms.AddRange(sums.EntriesOf(column).Select(entry => (entry.Row, entry.Value)));
            flat.Rows.Add(limits);
        }

        foreach (var plane in planes.All)
        {
            var unit = Math.Max(allowance, LeastUnit * radius * Vectors.Largest(plane.Slope));
            var below = new FlatRow("plane") { Upper = Math.Max(0, allowance - plane.At(centre)) / unit };
            below.Terms.AddRange(plane.Slope.Select((slope, k) => (k, radius * slope / unit)));
            flat.Rows.Add(below);
        }

        return flat;
    }
}
