using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Estimation.Forecasting;

/// <summary>A number of a fitted model, with its place in the covariance, or −1 if it counts as known.</summary>
internal readonly record struct Uncertain(double Value, int Place = -1);

/// <summary>One type of decision maker: its share of the units, and its value of each parameter.</summary>
internal sealed record TypeValues(Uncertain Share, Uncertain[] Parameters)
{
    public double[] Values => Array.ConvertAll(Parameters, parameter => parameter.Value);
}

/// <summary>A process under noise, the types that act in it, and how sure their values are.</summary>
/// <param name="Problem">The process. Its costs include the values that it lists, which may be no type's.</param>
/// <param name="Noise">The scale of the noise.</param>
/// <param name="Types">At least one.</param>
/// <param name="Covariance">Of the estimates among them.</param>
internal sealed record FittedModel(
    ProcessProblem Problem,
    Uncertain Noise,
    IReadOnlyList<TypeValues> Types,
    Covariance Covariance
)
{
    public IReadOnlyList<Parameter> Parameters => ChoiceModel.ParametersOf(Problem);

    /// <summary>A process with a noise, all of whose values are known.</summary>
    public static FittedModel Of(ProcessProblem problem) =>
        Of(problem, new Dictionary<string, double>(), [], Covariance.None);

    public static FittedModel Of(Fitted fitted) =>
        Of(
            fitted.Problem!,
            fitted.Parameters.ToDictionary(estimate => estimate.Name, estimate => estimate.Value!.Value),
            [.. fitted.Types.Select(type => type.Share.Value!.Value)],
            fitted.Covariance
        );

    /// <param name="problem">The process with its fitted noise, and the fitted values of any one type.</param>
    /// <param name="estimates">The parameters' estimates, by the names that a fit gives them.</param>
    /// <param name="shares">The types' shares, or none if one type was fitted.</param>
    /// <param name="covariance">Of the estimates.</param>
    public static FittedModel Of(
        ProcessProblem problem,
        IReadOnlyDictionary<string, double> estimates,
        double[] shares,
        Covariance covariance
    )
    {
        var noise = problem.Controls.Noise ?? throw NoNoise();
        var types = Arrays.Of(Math.Max(1, shares.Length), type => new TypeValues(
            shares.Length > 0 ? new(shares[type], PlaceOf(Unknowns.ShareName(type))) : new(1),
            [.. ChoiceModel.ParametersOf(problem).Select(parameter => InType(parameter, type))]
        ));
        return new(problem, new(noise, PlaceOf(Unknowns.NoiseName)), types, covariance);

        int PlaceOf(string name) => covariance.PlaceOf(Covariance.Distinct(name, estimates.Keys));

        Uncertain InType(Parameter parameter, int type)
        {
            var own = Unknowns.NameInType(parameter.Name, type);
            var varies = !estimates.ContainsKey(parameter.Name) && estimates.ContainsKey(own);
            return varies
                ? new(estimates[own], covariance.PlaceOf(own))
                : new(parameter.Value, covariance.PlaceOf(parameter.Name));
        }
    }

    public static InputException NoNoise() =>
        new("shares and likelihoods are those of noisy choices. Fit a log first, or give noise a number.");

    /// <summary>The process with one type's costs.</summary>
    public ProcessProblem ProblemOf(TypeValues type) =>
        ParameterValues.Set(Problem, type.Values, Problem.Controls with { Noise = Noise.Value });

    /// <summary>One type alone, counted from 0.</summary>
    public FittedModel OfType(int type) => this with { Types = [Types[type] with { Share = new(1) }] };

    /// <summary>Gives a parameter a value, which is then known: in all types, or as 'wear[2]' in one.</summary>
    public FittedModel With(string name, double value)
    {
        SettingRules.Require(SettingRules.Ordinary($"the parameter {Words.Quote(name)}", value));
        var (plainName, onlyType) = SplitType(name);
        var places = FitRules.PlacesOf(plainName, Parameters);
        return this with { Types = Arrays.Of(Types.Count, Changed) };

        TypeValues Changed(int type)
        {
            Uncertain[] parameters = [.. Types[type].Parameters];
            if (onlyType is null || onlyType == type)
                places.ForEach(place => parameters[place] = new(value));
            return Types[type] with { Parameters = parameters };
        }
    }

    private (string Name, int? Type) SplitType(string name)
    {
        var isPlain = Types.Count == 1 || Parameters.Any(parameter => parameter.Name == name);
        for (var type = 0; type < Types.Count && !isPlain; type++)
        {
            var suffix = Unknowns.NameInType("", type);
            if (name.EndsWith(suffix, StringComparison.Ordinal))
                return (name[..^suffix.Length], type);
        }

        return (name, null);
    }
}
