using Retrocost.Form;
using Retrocost.Models;
using Retrocost.Models.Losses;
using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>What a policy or plan that need only be nearly optimal loses, before and after, and where.</summary>
internal sealed record LossAccount
{
    /// <summary>Null where the objective can be improved without end under the old costs, or the solve stopped first.</summary>
    public required double? OldLoss { get; init; }

    /// <summary>Null where no costs were found.</summary>
    public required double? Loss { get; init; }

    /// <summary>No allowed costs lose less. It is known with least, and where the allowance cannot be met.</summary>
    public required double? LeastLoss { get; init; }

    /// <summary>The allowance in money. With least, it is the loss.</summary>
    public required double? Allowance { get; init; }

    /// <summary>
    /// The allowance's multiplier: one more unit of it saves at most this much distance, and one less adds at least
    /// as much.
    /// </summary>
    public required double? DistancePerLoss { get; init; }

    /// <summary>Every place that loses under the old costs or the new ones, in order of time.</summary>
    public required IReadOnlyList<LossPart> Parts { get; init; }

    /// <summary>For one or two parameters, the loss at values around theirs. It is found when it is first read.</summary>
    public Lazy<LossSurface?> Surface { get; init; } = new(() => null);
}

/// <summary>The loss on a grid of values of one or two parameters.</summary>
/// <param name="Parameters">Their names.</param>
/// <param name="Axes">The values of each, rising.</param>
/// <param name="Losses">The loss at each point, with the last axis running fastest. Infinite where it has no end.</param>
internal sealed record LossSurface(string[] Parameters, double[][] Axes, double[] Losses);

/// <summary>Names the terms of the old loss and of the new one, place by place.</summary>
internal sealed class LossParts
{
    private readonly PosedProblem problem;
    private readonly SortedDictionary<(int Period, bool IsRow, int Index), LossPart> parts = [];

    private LossParts(PosedProblem problem) => this.problem = problem;

    public static LossAccount Account(LossProofs proofs) =>
        new()
        {
            OldLoss = proofs.Old?.Loss,
            Loss = proofs.New?.Loss,
            LeastLoss = proofs.LeastLoss,
            Allowance = proofs.Allowance,
            DistancePerLoss = proofs.New is null ? null : proofs.Nearest?.Form.Penalty.Multiplier ?? 0,
            Parts = Of(proofs),
        };

    private static List<LossPart> Of(LossProofs proofs)
    {
        var old = proofs.Old;
        var found = proofs.New;
        if (old?.Program.Kind == ProgramKind.Cycle && found?.Program.Kind == ProgramKind.Cycle)
        {
            var longer = old.Program.Horizon > found.Program.Horizon ? old.Program : found.Program;
            old = old.In(longer);
            found = found.In(longer);
        }

        var list = new LossParts(proofs.Model.Problem);
        foreach (var term in old?.Terms ?? [])
            list.parts[KeyOf(term)] = list.Name(old!, term) with { OldLoss = term.Amount };
        foreach (var term in found?.Terms ?? [])
        {
            var oldLoss = list.parts.GetValueOrDefault(KeyOf(term))?.OldLoss ?? 0;
            list.parts[KeyOf(term)] = list.Name(found!, term) with { OldLoss = oldLoss, Loss = term.Amount };
        }

        return [.. list.parts.Values];
    }

    private static (int, bool, int) KeyOf(LossTerm term) => (term.Period, term.IsRow, term.Index);

    private LossPart Name(PricedLoss costs, LossTerm term)
    {
        var part = problem is ProcessProblem process ? OfChoice(process, costs, term) : OfProgram(costs, term);
        return part with
        {
            Period = ChangeList.Label(problem, term.Period),
            Repeats = LossModel.TimelineOf(costs.Program).InCycle(term.Period),
            Place = (term.Period, term.Index),
            IsRow = term.IsRow,
        };
    }

    private static LossPart OfChoice(ProcessProblem process, PricedLoss costs, LossTerm term)
    {
        var moves = process.MovesAt(term.Period);
        var group = costs.Program.Groups[term.Period];
        var best = moves
            .ChoicesOf(moves.Own.Row[term.Index])
            .MaxBy(choice => costs.Priced.Edge(group, choice).Beyond(costs.Costs[group.Offset + choice]));
        return new(process.Model.States[moves.StateOf(term.Index)])
        {
            Action = process.Model.Actions[moves.Action[term.Index]],
            Better = process.Model.Actions[moves.Action[best]],
        };
    }

    private LossPart OfProgram(PricedLoss costs, LossTerm term)
    {
        var program = (ProgramProblem)problem;
        var cases = program.Model.Cases;
        if (program.IsInteger)
        {
            var rival = program.WholePlan.Describe(program.Rivals[costs.BestRivals[term.Index]]);
            return new("the plan") { Better = $"a plan with {rival}", Case = cases?.Names[term.Index] };
        }

        var name = term.IsRow
            ? program.Wording.RowName(term.Period, term.Index)
            : program.Model.ColumnName(term.Period, term.Index);
        var inCase = term.IsRow ? cases?.OfRow(program.PricedRows(0)[term.Index]) : cases?.OfColumn(term.Index);
        return new(name) { Better = term.WantsLess ? "less" : "more", Case = inCase is { } k ? cases!.Names[k] : null };
    }
}
