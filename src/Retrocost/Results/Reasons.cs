using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>Puts the <see cref="Causes"/> of each change into words.</summary>
internal sealed class Reasons(PosedProblem problem, FiniteProgram program, double[] multipliers)
{
    private readonly Causes causes = new(program, multipliers, rowsCanBeCauses: !problem.HasActions);

    // A shared unknown may move very many costs.
    private readonly string?[] ofShared = new string?[program.SharedBlock < 0 ? 0 : program.Blocks[^1].Box.Count];

    /// <summary>A cost that moves with shared unknowns has the reason of the one that moves it most.</summary>
    public string OfChange(int period, int column, double[]? unknowns)
    {
        if (unknowns is null)
        {
            return OfColumn(period, column);
        }

        var amounts = program.Groups[period].Terms[^1].Matrix;
        var unknown = 0;
        var largest = -1.0;
        for (var k = amounts.Start[column]; k < amounts.Start[column + 1]; k++)
        {
            var move = Math.Abs(amounts.Value[k] * unknowns[amounts.Row[k]]);
            if (move > largest)
            {
                unknown = amounts.Row[k];
                largest = move;
            }
        }

        return ofShared[unknown] ??= OfColumn(program.Groups.Length - 1, unknown);
    }

    /// <summary>Names the first cause, and the next one that reads differently.</summary>
    public string OfColumn(int g, int column)
    {
        var period = program.Groups[g].Period;
        var opposing = program.Groups[g].Stage.Position[column] == Position.Own ? causes.Opposing(g, column) : [];
        if (opposing.Count == 0)
        {
            return period == FiniteProgram.SharedPeriod
                ? ""
                : $"otherwise {problem.Wording.Temptation(period, column)}";
        }

        var first = Temptation(opposing[0]);
        var reason = $"otherwise {first}{When(opposing[0], period)}";
        for (var k = 1; k < opposing.Count; k++)
        {
            var second = Temptation(opposing[k]);
            if (second != first)
            {
                return $"{reason}, and {second}{When(opposing[k], period)}";
            }
        }

        return reason;
    }

    private string Temptation(Cause cause)
    {
        if (problem is not ProgramProblem linear)
            return problem.Wording.Temptation(cause.Period, cause.Index);
        if (cause.IsRow)
            return $"slack in {linear.PricedRow(cause.Period, cause.Index).Title} would pay";

        // The rivals of an integer program are the last of the shared columns.
        var group = program.Groups[cause.Period];
        if (group.Period != FiniteProgram.SharedPeriod)
            return problem.Wording.Temptation(cause.Period, cause.Index);
        var rival = linear.Rivals[^(group.Stage.Count - cause.Index)];
        return $"a plan with {linear.WholePlan.Describe(rival)} would be better";
    }

    /// <summary>When a cause acts, as seen from a period, to follow it. Empty if that goes without saying.</summary>
    private string When(Cause cause, int period)
    {
        if (problem.Timeline.Periods == 1)
            return "";
        if (period == FiniteProgram.SharedPeriod)
            return problem.Wording.InPeriod(cause.Period);

        var apart = cause.Period - period;
        var cycle = program.Periods - program.Horizon;
        if (cycle > 0 && Math.Min(cause.Period, period) >= program.Horizon)
        {
            apart = (int)Math.IEEERemainder(apart, cycle);
        }

        if (apart == 0)
            return "";
        var span = Words.Count(Math.Abs(apart), problem.Timeline.Labels.StepNoun);
        return $", {span} {(apart > 0 ? "later" : "earlier")}";
    }
}
