using Retrocost.Common;
using Retrocost.Models;

namespace Retrocost.Formats.Summaries;

/// <summary>What follows an answer's finding: how far the new costs are, and what is proven of that.</summary>
internal sealed class ProofText(Digest digest)
{
    private readonly Answer answer = digest.Answer;
    private readonly PosedProblem problem = digest.Problem;

    /// <summary>The notes that this answer needs, each a short paragraph.</summary>
    public IEnumerable<string> Notes =>
        new[] { new LossText(digest).OtherAllowance, Proof, FromLog, ExpectedChange }.OfType<string>();

    /// <summary>Such as "Solved in 0.10 s by HiGHS, at horizon 4."</summary>
    public string HowSolved
    {
        get
        {
            var engine = EngineUsed is { } name ? $" by {name}" : "";
            var hasHorizon = !problem.Timeline.IsFinite && EngineUsed is not null;
            var horizon = hasHorizon ? $", at horizon {answer.Horizon}" : "";
            return $"Solved in {answer.SolveTime.TotalSeconds:0.00} s{engine}{horizon}.";
        }
    }

    private string? EngineUsed =>
        answer.Engine switch
        {
            _ when !answer.Solved.HasUsedEngine => null,
            Engine.Highs => "HiGHS",
            Engine.FirstOrder => "the first-order engine",
            _ => "the staged engine",
        };

    private string Cost => problem.Wording.Nouns.Cost;
    private string Plan => problem.Wording.Nouns.Plan;
    private string Lower => Words.Number(answer.LowerBound, 7);
    private string Upper => Words.Number(answer.UpperBound ?? 0, 7);
    private string Distance => NameOfDistance(digest);
    private string Measure => problem.Discount < 1 ? "present value" : "total";

    /// <summary>Null where the finding has said all.</summary>
    private string? Proof =>
        answer.Status switch
        {
            SolveStatus.Optimal when !digest.NeedsNoChange => $"The {Distance} is {Upper}: {DistanceMeans}. {Proven}",
            SolveStatus.Truncated =>
                $"Over those periods, the {Distance} is {Lower}: {DistanceMeans}. {LowerBoundOnly}",
            _ => null,
        };

    /// <summary>Where the policy comes from, if it was drawn from a log.</summary>
    private string? FromLog =>
        answer.Agreement is { } share
            ? $"The policy is each state's most frequent action in the log, and makes {Figures.Percent(share)} of its "
                + "decisions. retrocost fit weighs the others too."
            : null;

    /// <summary>What following the policy would meet, or null where that says nothing new.</summary>
    private string? ExpectedChange =>
        answer is { ExpectedChange: { } change, Costs.Changed: > 0 } && !IsThePayout(change) && !IsBelief
            ? $"Someone who follows the policy {StartText.From(problem)} meets changes with an expected "
                + $"{Measure} of {Figures.Signed(change)}."
            : null;

    private bool IsBelief => digest.HasParameters && !digest.IsPayout;

    private string DistanceMeans
    {
        get
        {
            if (digest.IsPayout)
                return digest.PayoutIsWeighted ? "the payout, with each change times its weight" : PayoutMeans;
            if (digest.HasParameters)
                return "the sum of each parameter's change times its weight";
            if (problem is { WeightDecay: 1, Timeline.Repeats: true })
                return "the sum of each lasting change times its weight";
            if (problem.Timeline.IsFinite || problem.WeightDecay == 1)
                return "the sum of each change times its weight";
            return $"the sum of each change times its weight, with each {problem.Timeline.Labels.StepNoun} counting "
                + $"{Words.Number(problem.WeightDecay)} times the one before";
        }
    }

    private string PayoutMeans
    {
        get
        {
            if (digest.Places.HasActions)
                return $"the expected {Measure} of the changes that someone meets who follows the policy "
                    + StartText.From(problem);
            return $"the sum of each change times what the plan uses of its column{StartText.Measure(problem)}";
        }
    }

    private string Proven
    {
        get
        {
            var better = Distance == "payout" ? "that pay less than" : "nearer than";
            var isInteger = problem.IsInteger;
            const string Search = "rests on HiGHS's search of the whole-number plans";
            if (answer.LeastLoss is > 0 and var least)
            {
                var claims =
                    $"no allowed {Cost}s lose less than {Words.Number(least, 7)}, and none {better} {Lower} lose as "
                    + "little as these";
                return isInteger
                    ? $"It is proven that {claims}. What these lose {Search}."
                    : $"This is proven: {claims}.";
            }

            if (isInteger)
                return $"It is proven that no {Cost}s {better} {Lower} work. That these do {Search}.";
            var work = digest.AllowsLoss ? KeepToAllowance : "work";
            return $"This is proven: these {Cost}s {work}, and none {better} {Lower} do.";
        }
    }

    private string KeepToAllowance => answer.LeastLoss is null ? "keep to the allowance" : "lose this little";

    private string LowerBoundOnly
    {
        get
        {
            var work = digest.AllowsLoss ? KeepToAllowance : $"make the {Plan} optimal";
            return $"That is a proven lower bound only: these {Cost}s need not {work}{AllTime.Of(problem)}.";
        }
    }

    /// <summary>Only money is called a payout. With weights, what is least is another figure.</summary>
    public static string NameOfDistance(Digest digest) =>
        digest.IsPayout && !digest.PayoutIsWeighted ? "payout" : "distance";

    private bool IsThePayout(double change) =>
        digest.IsPayout && Words.Number(Math.Abs(change)) == Words.Number(digest.Paid);
}
