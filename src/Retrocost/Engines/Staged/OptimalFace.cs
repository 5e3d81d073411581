using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>
/// The face of optimal solutions that a converged iterate points to. The last factor is very stiff in the columns
/// that are tight on that face and very soft in the others, which makes it a projection onto the face.
/// </summary>
internal sealed class OptimalFace(FiniteProgram program, Iterate point, StagedMatrix matrix, NormalMatrix normal, Numbers columns, Workspace memory)
{
    private const int Projections = 2;

    // A push moves a cost by about 1 / μ along a face, and by about μ at a vertex.
    private const double SlidingMove = 100;

    private const double TiltedMu = TieBreak.Hair / 300;

    private readonly Numbers prices = new(memory, program.Rows), step = new(memory, program.Rows);

    /// <summary>Prices on the face itself, where unchanged costs meet their conditions to rounding.</summary>
    [MethodImpl(Hot.Loop)]
    public Span<double> Project()
    {
        point.Prices.Value.Span.CopyTo(prices.Span);
        for (var pass = 0; pass < Projections; pass++)
        {
            matrix.Values(prices, columns);
            for (var j = 0; j < program.Columns; j++)
            {
                columns[j] = IsTight(j, out var value) ? normal.Theta[j] * (value - columns[j]) : 0;
            }

            matrix.Totals(columns, step);
            for (var i = 0; i < program.Rows; i++)
            {
                step[i] += point.Prices.EndsOnBound(i, out var move) ? normal.Diagonal[i] * (point.Prices.Value[i] + move - prices[i]) : 0;
            }

            normal.Solve(step);
            for (var i = 0; i < program.Rows; i++)
            {
                prices[i] += step[i];
            }
        }

        return prices.Span;
    }

    /// <summary>Whether several sets of costs are equally near: pushes on the changed costs, and sees if any gives way.</summary>
    [MethodImpl(Hot.Loop)]
    public bool HasTies()
    {
        for (var j = 0; j < program.Columns; j++)
        {
            columns[j] = 0;
        }

        ForEachLooseChange((j, preference) => columns[j] = preference * point.Pull[j]);
        matrix.Totals(columns, step);
        normal.Solve(step);
        matrix.Values(step, columns);
        var slides = false;
        ForEachLooseChange((j, _) => slides |= Math.Abs(columns[j]) > SlidingMove);
        return slides;
    }

    /// <summary>Tilts the objective by a hair, so that it has one optimum on the face, and backs the iterate off its bounds to find it.</summary>
    /// <returns>The new μ.</returns>
    public double Tilt()
    {
        foreach (var group in program.Groups)
        {
            for (int column = 0, j = group.Offset; column < group.Stage.Count; column++, j++)
            {
                var price = TieBreak.Hair * TieBreak.Preference(program, group, column) * point.Pull[j];
                point.Down.Price[j] += group.Stage.CostMayExceedValue(column) ? 0 : price;
                point.Up.Price[j] += group.Stage.ValueMayExceedCost(column) ? 0 : price;
            }
        }

        Array.ForEach([point.Down, point.Up, point.Prices], boxes => boxes.BackOff(TiltedMu));
        return TiltedMu;
    }

    [MethodImpl(Hot.Inline)]
    private bool IsTight(int j, out double value)
    {
        var tight = point.Down.EndsOnBound(j, out var down) & point.Up.EndsOnBound(j, out var up);
        value = point.Target[j] - (point.Down.Value[j] + down) + (point.Up.Value[j] + up);
        return tight;
    }

    [MethodImpl(Hot.Loop)]
    private void ForEachLooseChange(Action<int, double> visit)
    {
        foreach (var group in program.Groups)
        {
            for (int column = 0, j = group.Offset; column < group.Stage.Count; column++, j++)
            {
                if ((!group.Stage.CostMayExceedValue(column) && !point.Down.EndsOnBound(j, out _))
                    || (!group.Stage.ValueMayExceedCost(column) && !point.Up.EndsOnBound(j, out _)))
                {
                    visit(j, TieBreak.Preference(program, group, column));
                }
            }
        }
    }
}
