using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Estimation.Optimiser;

namespace Retrocost.Estimation;

/// <summary>Says why a log does not settle the parameters: which ones, why, and what to do.</summary>
internal sealed class Diagnosis(ChoiceModel model, ChoiceTally tally, Unknowns unknowns)
{
    /// <summary>A parameter with less than this share in another's effect is no part of it.</summary>
    private const double LeastShare = 1e-5;

    private const int MostNamed = 20;

    private const string FixOrDrop = "fix it with equal lower and upper limits, or drop it";

    private string Cost => model.Problem.Wording.Nouns.Cost;

    /// <summary>One message for each unknown that has no effect of its own on the logged decisions.</summary>
    public List<string> Unidentified(Baseline baseline)
    {
        var all = unknowns.Bounds.All();
        var metric = all.Reduce(baseline.Information);
        var factor = new SmallCholesky(metric);
        return factor.Dependent.ConvertAll(direction =>
        {
            var multiples = factor.Combination(direction);
            var own = Math.Sqrt(metric[direction][direction]);
            var others = Enumerable
                .Range(0, direction)
                .Where(other =>
                    own > 0 && Math.Abs(multiples[other]) * Math.Sqrt(metric[other][other]) > LeastShare * own
                )
                .ToDictionary(other => Words.Quote(unknowns.NameOf(all, other)), other => multiples[other]);
            if (direction == all.Free.Length)
                return NoKnownMoney([.. others.Keys]);
            return others.Count == 0
                ? NoEffect(all.Free[direction], baseline)
                : SameEffect(all.Free[direction], others);
        });
    }

    /// <summary>The likelihood rises for ever along a ridge.</summary>
    public List<string> Unbounded(Ridge ridge, Guess guess)
    {
        var (flat, change) = ridge;
        var noiseVanishes = change[^1] > 0;
        var ways = flat.Involved.Select(direction =>
        {
            var name = Words.Quote(unknowns.NameOf(flat.Subspace, direction));
            if (direction == flat.Subspace.Free.Length)
                return $"the {Unknowns.NoiseName} shrinks to 0";
            if (noiseVanishes)
                return $"{name} stays near {Words.Number(guess.Values[flat.Subspace.Free[direction]], 3)}";
            return $"{name} {(change[flat.Subspace.Free[direction]] < 0 ? "falls" : "grows")} without end";
        });
        var cause = CauseOfRunningAway();
        return
        [
            $"the log is explained ever better as {Words.List(ways, MostNamed)}, so there is no best estimate. {cause} "
                + "Add decisions that go the other way, or set limits on these parameters. For choices that never "
                + "vary, `solve` gives the nearest values that explain them.",
        ];
    }

    /// <summary>The known costs leave no doubt about any decision that these unknowns bear on.</summary>
    public List<string> Plateau(NullSpace flat)
    {
        var names = flat.Involved.Select(direction => Words.Quote(unknowns.NameOf(flat.Subspace, direction)));
        return
        [
            $"a wide range of values of {Words.List(names, MostNamed)} explains the log equally well, because the "
                + $"known {Cost}s dwarf the noise of {Words.Number(unknowns.Noise ?? 1)}. Set noise to a scale in the "
                + $"same money as the {Cost}s, or to 'fit'.",
        ];
    }

    public List<string> EndlessNoise()
    {
        var names = unknowns
            .Parameters.Where(parameter => parameter.Lower < parameter.Upper)
            .Select(parameter => Words.Quote(parameter.Name))
            .ToList();
        var alsoGrowing = names.Count > 0 ? $", and {Words.List(names, MostNamed)} with it" : "";
        return
        [
            $"the log is explained ever better as the noise grows without end{alsoGrowing}: the logged choices do not "
                + $"follow the known {Cost}s, or go against them. Check their signs, add a parameter for what is "
                + "missing, or set noise to a number.",
        ];
    }

    private string CauseOfRunningAway()
    {
        if (ActionsNeverTaken() is [_, ..] never)
            return $"The log never takes {Words.List(never)}, so nothing shows how bad that is.";
        return unknowns.Types > 1
            ? "Some choices of one type never vary, as when some units never take an action."
            : "Some logged choices never vary: the model can predict them without a single miss.";
    }

    private string NoEffect(int parameter, Baseline baseline)
    {
        var name = Words.Quote(unknowns.Parameters[parameter].Name);
        if (model.AmountsOf(parameter).All(amounts => !amounts.AsSpan().ContainsAnyExcept(0)))
            return $"the log cannot settle {name}, which has no amount other than 0. Give it features, or drop it.";
        if (!baseline.IsMet(parameter))
        {
            return $"the log cannot settle {name}, which bears only on states that the logged decisions neither meet "
                + $"nor lead to. Log those states, {FixOrDrop}.";
        }

        return $"the log cannot settle {name}: in every logged state it adds the same to each action, now and later, "
            + $"and choices show only differences. Give it amounts that differ between actions, {FixOrDrop}.";
    }

    private string SameEffect(int parameter, Dictionary<string, double> others)
    {
        var name = Words.Quote(unknowns.Parameters[parameter].Name);
        var sum = Words.List(others.Select(other => $"{Words.Number(other.Value, 4)} more of {other.Key}"), MostNamed);
        return $"the log cannot tell {name} from {Words.List(others.Keys, MostNamed)}: 1 more of {name} changes every "
            + $"logged choice just as {sum} would. Pick one of them, and {FixOrDrop}.";
    }

    private string NoKnownMoney(List<string> others)
    {
        var cause =
            others.Count == 0
                ? $"no {Cost} in known money differs between the actions of a logged state"
                : $"{Words.List(others, MostNamed)} can stand in for every known {Cost}";
        return $"the log cannot settle the noise, because {cause}. Choices show only {Cost}s divided by the noise. "
            + $"Give some {Cost}s in known money, fix a parameter at a value other than 0, or set noise to a number.";
    }

    private List<string> ActionsNeverTaken()
    {
        var problem = model.Problem;
        HashSet<int> offered = [];
        HashSet<int> taken = [];
        for (var period = 0; period < tally.Counts.Length; period++)
        {
            var moves = problem.MovesAt(period);
            for (var choice = 0; choice < moves.Count; choice++)
            {
                if (tally.Visits[period][moves.Own.Row[choice]] > 0)
                    offered.Add(moves.Action[choice]);
                if (tally.Counts[period][choice] > 0)
                    taken.Add(moves.Action[choice]);
            }
        }

        return [.. offered.Except(taken).Select(action => Words.Quote(problem.Model.Actions[action]))];
    }
}
