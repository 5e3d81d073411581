using Retrocost.Algebra;
using Retrocost.Form;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>All plans are equally good when no move off a tight bound or inequality loses.</summary>
internal sealed class FlatProgramCheck(ProgramProblem problem, NewCosts costs, Ties ties)
{
    // Beyond this, finding the worst plan could take longer than the answer did, and the prices alone must tell.
    private const int MostColumnsSolved = 10_000;

    /// <param name="proof">The prices of the new costs.</param>
    /// <param name="maySolve">Whether there is time to solve a finite program once more.</param>
    public bool IsFlat(UpperProof proof, bool maySolve)
    {
        if (problem.Controls.Margin > 0)
            return false;

        // Prices can show a loss on a move that the rows rule out anyway, so only the worst plan settles it.
        if (problem.Timeline.IsFinite && maySolve && costs.At(0).Length <= MostColumnsSolved)
            return IsAsGoodAsTheWorst(costs.At(0)) && !WasFlat(problem.CostsAt(0).Cost);

        if (costs.Periods.All(period => !period.AsSpan().ContainsAnyExcept(0)))
            return true;
        return !problem.IsInteger && ties.AllRivalsTie(proof) && InequalitiesHaveNoPrice(proof);
    }

    private bool WasFlat(double[] old) => IsAsGoodAsTheWorst(old) && IsAsGoodAsTheWorst(old.Times(-1));

    /// <summary>Whether the plan is optimal with the sign of each cost turned round.</summary>
    private bool IsAsGoodAsTheWorst(double[] numbers)
    {
        var model = problem.Model;
        var turned = model.PeriodAt(0) with { Costs = new CostSheet(numbers.Times(-1)) };
        var plain = new ProgramProblem(model with { PeriodAt = _ => turned, Integers = [] }, new Controls(), []);
        try
        {
            var worst = ProgramForward.Solve(plain, null, null, CancellationToken.None);
            return worst.Status == ForwardStatus.Optimal && ties.AreLevel(worst.Losses.Sum(loss => loss.Amount), 0);
        }
        catch (InputException)
        {
            // The answer stands even where HiGHS cannot find the worst plan.
            return false;
        }
    }

    /// <summary>
    /// An equation's price may have either sign. Without the others, every column must be worth the same.
    /// </summary>
    private bool InequalitiesHaveNoPrice(UpperProof proof)
    {
        double[] prices = [.. proof.Prices];
        foreach (var (period, offset, box) in proof.Program.Blocks)
        {
            for (var row = 0; row < box.Count && period != FiniteProgram.SharedPeriod; row++)
            {
                if (box.Lower[row] >= 0 || box.Upper[row] <= 0)
                    prices[offset + row] = 0;
            }
        }

        return proof.Program.Values(prices).Zip(proof.Program.Values(proof.Prices), ties.AreLevel).All(level => level);
    }
}
