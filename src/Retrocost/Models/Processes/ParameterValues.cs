using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Models.Processes;

/// <summary>Gives the parameters of a problem other values, and moves its costs with them.</summary>
internal static class ParameterValues
{
    public static PosedProblem Set(PosedProblem problem, string name, double value)
    {
        if (ParametersOf(problem) is not { } parameters)
            throw new InputException($"{Words.Quote(name)} cannot be set: this model has no parameters.");

        var names = parameters.Select(parameter => parameter.Name).ToList();
        if (!names.Contains(name))
            throw Unknown(name, names);

        SettingRules.Require(SettingRules.Ordinary($"the parameter {Words.Quote(name)}", value));
        double[] values = [.. parameters.Select(parameter => parameter.Name == name ? value : parameter.Value)];
        return problem is ProcessProblem process
            ? Set(process, values, process.Controls)
            : ((ProgramProblem)problem).WithParameterValues(values);
    }

    public static ProcessProblem Set(ProcessProblem problem, double[] values, Controls controls)
    {
        if (ParametersOf(problem) is not { } parameters)
            return new(problem.Model, controls, problem.Warnings);

        var changes = Arrays.Of(values.Length, k => values[k] - parameters[k].Value);
        var changed = Arrays.Of(values.Length, k => parameters[k] with { Value = values[k] });
        var model = problem.Model.WithEachPeriod(period => Move(period, changes));
        if (problem.Controls.Parameters is null)
            return new(model with { HeldParameters = changed }, controls, problem.Warnings);
        return new(model, controls with { Parameters = changed }, problem.Warnings);
    }

    private static IReadOnlyList<Parameter>? ParametersOf(PosedProblem problem) =>
        problem.Controls.Parameters ?? (problem as ProcessProblem)?.Model.HeldParameters;

    private static ProcessPeriod Move(ProcessPeriod period, double[] changes)
    {
        var old = period.Costs.Cost;
        var costs = Arrays.Of(old.Length, choice => old[choice] + period.Features!.Dot(choice, changes));
        return period with { Costs = period.Costs.WithCosts(costs) };
    }

    private static InputException Unknown(string name, List<string> names)
    {
        var known = Words.List(names.Select(other => Words.Quote(other)), most: 10);
        return new($"there is no parameter {Words.Quote(name)}.{Words.DidYouMean(name, names)} Known are {known}.");
    }
}
