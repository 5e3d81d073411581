using Retrocost.Common;

namespace Retrocost.Estimation;

/// <summary>
/// A score test for units that differ more than a single type allows. If they are alike, the scores of a unit's
/// decisions are uncorrelated, so the square of their sum is about the sum of their squares.
/// </summary>
internal sealed class Overdispersion
{
    /// <summary>The excess must be so many of its standard deviations, which chance hardly reaches.</summary>
    private const double BeyondChance = 4;

    /// <summary>In a long log, a smaller ratio of the variances is certain but does not matter.</summary>
    private const double LeastRatio = 1.25;

    private double squaresOfSums;
    private double sumOfSquares;
    private double varianceOfExcess;

    private double Ratio => squaresOfSums / sumOfSquares;

    private bool IsClear =>
        Ratio > LeastRatio && squaresOfSums - sumOfSquares > BeyondChance * Math.Sqrt(varianceOfExcess);

    /// <summary>A warning that names the parameter in which the units differ most, if they do.</summary>
    public static IEnumerable<Warning> Of(PooledLikelihood likelihood, LikelihoodPoint point)
    {
        var parameters = likelihood.Model.Problem.Controls.Parameters ?? [];
        if (likelihood.Log.Units.Count < 2)
            return [];

        var scores = point.Behaviours[0].Scores.Value;
        return Enumerable
            .Range(0, parameters.Count)
            .Where(term => parameters[term].Lower < parameters[term].Upper)
            .Select(term => (parameters[term].Name, Test: InTerm(term, likelihood.Histories, scores)))
            .Where(tested => tested.Test.IsClear)
            .OrderByDescending(tested => tested.Test.Ratio)
            .Take(1)
            .Select(tested => UnitsDiffer(tested.Name, tested.Test.Ratio));
    }

    private static Overdispersion InTerm(int term, UnitHistories histories, Scores scores)
    {
        var test = new Overdispersion();
        for (var unit = 0; unit < histories.Units; unit++)
        {
            double sum = 0;
            double squares = 0;
            double fourthPowers = 0;
            foreach (var (period, choice, count, weight) in histories[unit])
            {
                var score = weight * scores.Of(period, choice)[term];
                sum += count * score;
                squares += count * score * score;
                fourthPowers += count * score * score * score * score;
            }

            test.squaresOfSums += sum * sum;
            test.sumOfSquares += squares;
            test.varianceOfExcess += 2 * ((squares * squares) - fourthPowers);
        }

        return test;
    }

    private static Warning UnitsDiffer(string parameter, double ratio) =>
        new(
            "units-differ",
            $"The units differ far more than one type allows: in {Words.Quote(parameter)}, they vary "
                + $"{Words.Number(ratio, 2)} times as much as chance would make them. That can bias the estimates. "
                + "Try --types 2, and name the parameters that may differ with --varying."
        );
}
