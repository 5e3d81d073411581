using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Models.Processes;

/// <summary>Names a decision process's columns by state and action, and its rows by state.</summary>
internal sealed class ProcessWording(ProcessProblem problem) : Wording(problem)
{
    public override Nouns Nouns => new(problem.Maximise ? "reward" : "cost", "policy");

    public override ColumnLabel DecisionAt(int period, int column)
    {
        var moves = problem.MovesAt(period);
        var state = moves.StateOf(column);
        var action = moves.Action[column];
        var name = problem.Model.States[state];
        return new(name, problem.Model.Actions[action], Family: ((long)state << 32) + action, Title: name);
    }

    public override string RowName(int period, int row) => problem.Model.States[problem.MovesAt(period).States[row]];

    public override string Temptation(int period, int column)
    {
        var decision = DecisionAt(period, column);
        var position = problem.StructureAt(period).Positions[column];
        var action = Words.Called("action", decision.Action!);
        var state = Words.Called("state", decision.Name);
        if (position == Position.Unreached)
            return $"leaving the policy's path for {action} in {state} would pay";
        if (OtherActionTaken(period, column) is not { } taken)
            return $"{action} in {state} would not break even";
        var verb = position == Position.Own ? "not tie with" : "beat";
        return $"{action} would {verb} {Words.Called("action", taken)} in {state}";
    }

    private string? OtherActionTaken(int period, int column)
    {
        var moves = problem.MovesAt(period);
        var positions = problem.StructureAt(period).Positions;
        foreach (var choice in moves.ChoicesOf(moves.Own.Row[column]))
        {
            if (choice != column && positions[choice] == Position.Own)
                return problem.Model.Actions[moves.Action[choice]];
        }

        return null;
    }
}
