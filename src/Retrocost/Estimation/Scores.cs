using Retrocost.Algebra;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation;

/// <summary>
/// The exact slope of each choice's log-probability in each coefficient, under one policy. The slope of a state's value
/// is the policy's cost-to-go with that coefficient's term as the cost, so it takes one linear system for all of them.
/// </summary>
internal sealed class Scores
{
    private readonly ChoiceModel model;
    private readonly ProcessProblem problem;
    private readonly double[][] policy;
    private readonly int terms;

    // For each period, each choice's scores side by side.
    private readonly double[][] scores;

    public Scores(ChoiceModel model, double[][] policy)
    {
        this.model = model;
        problem = model.Problem;
        this.policy = policy;
        terms = model.Terms;
        var amounts = Arrays.Of<Func<int, double[]>>(terms, term => period => model.AmountsOf(term)[period]);
        ValueSlopes = Array.ConvertAll(model.Values.EvaluateAll(policy, amounts), valued => valued.Values);
        scores = Array.ConvertAll(policy, choices => new double[choices.Length * terms]);
        for (var period = 0; period < policy.Length; period++)
        {
            for (var term = 0; term < terms; term++)
            {
                Fill(period, term, model.AmountsOf(term)[period]);
            }
        }
    }

    /// <summary>The slope of each state's value, by term, period and row.</summary>
    public double[][][] ValueSlopes { get; }

    /// <summary>How often a policy makes each choice in so many visits to each state.</summary>
    public static double[][] ExpectedCounts(ProcessProblem problem, double[][] visits, double[][] policy) =>
        Arrays.Of(policy.Length, period =>
        {
            var rows = problem.MovesAt(period).Own.Row;
            return Arrays.Of(rows.Length, choice => visits[period][rows[choice]] * policy[period][choice]);
        });

    public ReadOnlySpan<double> Of(int period, int choice) => scores[period].AsSpan(choice * terms, terms);

    /// <summary>The slope of the log-likelihood of choices made so many times each.</summary>
    public double[] Gradient(double[][] counts)
    {
        var gradient = new double[terms];
        for (var period = 0; period < counts.Length; period++)
        {
            for (var choice = 0; choice < counts[period].Length; choice++)
            {
                SmallMatrix.AddMultiple(gradient, counts[period][choice], Of(period, choice));
            }
        }

        return gradient;
    }

    /// <summary>The sum of score × scoreᵀ over choices made so many times each.</summary>
    public double[][] OuterProduct(double[][] counts)
    {
        var sum = SmallMatrix.Zero(terms);
        for (var period = 0; period < counts.Length; period++)
        {
            for (var choice = 0; choice < counts[period].Length; choice++)
            {
                if (counts[period][choice] != 0)
                    sum.AddSquare(counts[period][choice], Of(period, choice));
            }
        }

        return sum;
    }

    /// <summary>The expected information in so many visits to each state.</summary>
    public double[][] Information(double[][] visits) => OuterProduct(ExpectedCounts(problem, visits, policy));

    /// <summary>
    /// Minus the second derivative of the log-likelihood. It is the information in the logged visits, and in the later
    /// visits that follow because the logged choices are not the expected ones.
    /// </summary>
    public double[][] Curvature(double[][] counts, double[][] visits)
    {
        var unexpected = ExpectedCounts(problem, visits, policy);
        for (var period = 0; period < counts.Length; period++)
        {
            SmallMatrix.AddMultiple(unexpected[period], -1, counts[period]);
        }

        var allVisits = model.Values.VisitsAfter(policy, unexpected);
        for (var period = 0; period < visits.Length; period++)
        {
            SmallMatrix.AddMultiple(allVisits[period], 1, visits[period]);
        }

        return Information(allVisits);
    }

    private void Fill(int period, int term, double[] amounts)
    {
        var first = problem.MovesAt(period).FirstChoice;
        var next = problem.NextAt(period);
        var later = ValueSlopes[term][model.Timeline.Listed(period + 1)];
        var probabilities = policy[period];
        var discount = problem.Discount;
        var slopes = Arrays.Of(amounts.Length, choice => amounts[choice] + (discount * next.Dot(choice, later)));
        for (var row = 0; row + 1 < first.Length; row++)
        {
            // Measured from the likeliest action, its own score keeps its digits even where it is nearly certain.
            var origin = slopes[Likeliest(probabilities, first[row], first[row + 1])];
            double mean = 0;
            for (var choice = first[row]; choice < first[row + 1]; choice++)
            {
                mean += probabilities[choice] * (slopes[choice] - origin);
            }

            for (var choice = first[row]; choice < first[row + 1]; choice++)
            {
                scores[period][(choice * terms) + term] = mean - (slopes[choice] - origin);
            }
        }
    }

    private static int Likeliest(double[] probabilities, int first, int end)
    {
        var likeliest = first;
        for (var choice = first + 1; choice < end; choice++)
        {
            if (probabilities[choice] > probabilities[likeliest])
                likeliest = choice;
        }

        return likeliest;
    }
}
