using Retrocost.Algebra;
using Retrocost.Models.Losses;
using Retrocost.Results;

namespace Retrocost.Solving.Inexact;

/// <summary>Finds the loss on a grid of values around the old and the new ones of one or two parameters.</summary>
internal static class LossSurfaces
{
    private const int PointsOnLine = 41;
    private const int PointsOnSide = 13;

    // A picture is worth about a second: so many columns in all, by policy iteration or by an engine.
    private const long MostColumnsByPolicies = 10_000_000;
    private const long MostColumnsByEngine = 250_000;

    private const double Gap = 1e-4;

    /// <summary>Null with more parameters, with no new costs, where the model is too large, or after Ctrl-C.</summary>
    public static LossSurface? Of(LossProofs proofs, PenaltySolver solver)
    {
        var model = proofs.Model;
        if (
            model.Problem.Controls.Parameters is not { Count: <= 2 } parameters
            || proofs.New is not { } found
            || model.IsInteger
        )
            return null;

        var values = model.Problem.CostMap.ParameterValues(found.Priced.Prices.AsSpan(found.Program.Blocks[^1].Offset));
        var steps = parameters.Count == 1 ? PointsOnLine : PointsOnSide;
        var axes = Arrays.Of(parameters.Count, k => Axis(parameters[k], values[k], steps));
        List<double[]> points = [.. axes[0].Select(value => (double[])[value])];
        if (axes is [_, var second])
            points = [.. points.SelectMany(first => second.Select(value => (double[])[first[0], value]))];

        var most = solver.Planes is null ? MostColumnsByEngine : MostColumnsByPolicies;
        if ((long)points.Count * found.Program.Columns > most)
            return null;
        try
        {
            return new([.. parameters.Select(parameter => parameter.Name)], axes, [.. points.Select(LossAt)]);
        }
        catch (OperationCanceledException)
        {
            return null;
        }

        double LossAt(double[] point)
        {
            var unknowns = Arrays.Of(point.Length, k =>
                (point[k] - parameters[k].Value) / model.Problem.CostMap.Meaning(k).Unit
            );
            if (solver.Planes is { } planes)
                return Math.Max(0, planes.Policies.PlaneAt(unknowns)?.Loss ?? double.PositiveInfinity);
            var frozen = solver.Solve(Penalty.OldLoss with { Unknowns = unknowns }, Gap);
            if (frozen.Status == SolveStatus.Stopped)
                throw new OperationCanceledException(frozen.Reason);
            return frozen.Costs?.Loss ?? double.PositiveInfinity;
        }
    }

    /// <summary>Even steps within the limits, as far again on either side as the parameter has moved.</summary>
    private static double[] Axis(Parameter parameter, double found, int steps)
    {
        var old = parameter.Value;
        var reach = Math.Max(1.5 * Math.Abs(found - old), Math.Abs(found) / 2);
        if (reach == 0)
            reach = 1;
        var from = Math.Max(parameter.Lower, found - reach);
        var to = Math.Min(parameter.Upper, found + reach);
        var even = Arrays.Of(steps, k => from + ((to - from) * k / (steps - 1)));
        return [.. even.Append(found).Append(old).Distinct().Order()];
    }
}
