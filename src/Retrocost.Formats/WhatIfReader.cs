using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Estimation.Forecasting;
using Retrocost.Formats.Answers;
using Retrocost.Formats.Checking;
using Retrocost.Formats.Logs;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Reading;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models;
using Retrocost.Models.Processes;

namespace Retrocost.Formats;

/// <summary>What is to be solved as it stands.</summary>
/// <param name="Problem">The problem as it was read.</param>
/// <param name="WhatIf">Its changes, if it is a process under noise.</param>
/// <param name="Log">The log, if the question needs one.</param>
/// <param name="ScoresLog">Whether that log was given for its likelihood.</param>
internal sealed record ForwardQuestion(
    PosedProblem Problem,
    WhatIf? WhatIf = null,
    DecisionLog? Log = null,
    bool ScoresLog = false
);

/// <summary>Reads what forward is asked. A fitted folder is read as fitted, and again with what changes it.</summary>
internal sealed class WhatIfReader(ProblemSource source, ReadContext context)
{
    /// <summary>The settings that ask what if. Others, such as start, hold both before and after.</summary>
    private static readonly string[] Changing =
    [
        .. "features transitions costs rewards terminal discount until repeat noise".Split(' '),
    ];

    private readonly Diagnostics diagnostics = context.Diagnostics;
    private readonly Dictionary<string, string> flags = source
        .Settings.GroupBy(flag => Setting.Find(flag.Key)?.Key ?? flag.Key)
        .ToDictionary(same => same.Key, same => same.Last().Value);

    private bool ScoresLog => flags.ContainsKey("log");

    public ForwardQuestion Read(Scenario scenario)
    {
        var stated = ProblemLocation.Stated(source.Path, new ReadContext());
        return ResultBeside(stated) is { } result ? ReadFitted(new(result), scenario) : ReadPlain(stated, scenario);
    }

    /// <summary>The result of the fit whose problem this is, if it is one.</summary>
    private static SavedJson? ResultBeside(Manifest stated)
    {
        var folder = Path.GetDirectoryName(stated.Path) ?? "";
        var looksFitted = stated.Text("vary") == "costs" && stated.Has("noise") && stated.Has("log");
        if (!looksFitted || !File.Exists(Path.Combine(folder, ResultJson.FileName)))
            return null;

        var result = SavedJson.Read(folder, ResultJson.FileName);
        return result.Has(FitJson.Mark) ? result : null;
    }

    private ForwardQuestion ReadPlain(Manifest stated, Scenario scenario)
    {
        var hasCosts = stated.Has("costs") || stated.Has("rewards");
        var replaced = Array.Find(["features", "parameters"], key => stated.Has(key) && flags.ContainsKey(key));
        if (hasCosts && replaced is not null && !scenario.ChangesModel)
            diagnostics.Warn("costs-unchanged", MovesNoCost(replaced));

        var problem = ProblemReader.Read(source.Path, flags, context, Purpose.Forward);
        problem.Warnings.ToList().ForEach(diagnostics.Warn);
        if (problem is not ProcessProblem { Controls.Noise: not null } process)
            return new(problem);

        var model = FittedModel.Of(process);
        var hasLog = ScoresLog || stated.Has("log");
        if (!hasLog || !(ScoresLog || scenario.Over == SharesOver.Log))
            return new(process, new(model, null, scenario));

        var (logged, log) = InOwnContext(own =>
            ProblemReader.ReadProcess(source.Path, flags, own).ReadLog(process.Model, false)
        );
        return Ask(model with { Problem = new(logged, process.Controls, []) }, null, scenario, log);
    }

    private ForwardQuestion ReadFitted(SavedEstimates saved, Scenario scenario)
    {
        var covariance = saved.ReadCovariance();
        if (covariance is null)
            diagnostics.Warn("no-covariance", "This folder has no covariance, so there are no errors. Fit it again.");

        // Each type's costs follow from those of the first.
        Dictionary<string, string> given = new(flags);
        given.Remove("parameters");
        if (saved.Shares.Length > 0)
            given["type"] = "1";

        var last = ReadProcess(given.Where(flag => !Changing.Contains(flag.Key)).ToDictionary());
        var fitted = FittedModel.Of(last.Problem, saved.Values, saved.Shares, covariance ?? Covariance.None);
        fitted = OfPickedType(fitted);
        FittedModel? changed = null;
        if (Changing.Any(flags.ContainsKey))
        {
            last = ReadChanged(given, last, saved.WereMovesCounted && !flags.ContainsKey("transitions"));
            var noise = flags.ContainsKey("noise")
                ? new(last.Problem.Controls.Noise ?? throw FittedModel.NoNoise())
                : fitted.Noise;
            changed = fitted with { Problem = last.Problem, Noise = noise };
        }

        if (flags.ContainsKey("parameters"))
        {
            scenario = scenario with { Values = OtherValues(fitted, scenario.Values) };
            changed ??= fitted;
        }

        if (!ScoresLog && scenario.Over != SharesOver.Log)
            return Ask(fitted, changed, scenario, log: null);

        var (available, log) = last.ReadLog(needsUnits: ScoresLog && fitted.Types.Count > 1, diagnostics);
        if (!ReferenceEquals(available, last.Problem.Model))
            changed = (changed ?? fitted) with { Problem = new(available, last.Problem.Controls, []) };
        return Ask(fitted, changed, scenario, log);
    }

    private ForwardQuestion Ask(FittedModel fitted, FittedModel? changed, Scenario scenario, DecisionLog? log)
    {
        fitted = WithWarnings(fitted);
        return new(
            fitted.Problem,
            new(fitted, changed is null ? null : WithWarnings(changed), scenario),
            log,
            ScoresLog
        );

        FittedModel WithWarnings(FittedModel model) =>
            model with
            {
                Problem = new(model.Problem.Model, model.Problem.Controls, diagnostics.Warnings),
            };
    }

    private FittedModel OfPickedType(FittedModel fitted)
    {
        var manifest = ProblemLocation.Open(source.Path, flags, context);
        var picked = TypeValuesTable.Picked(manifest);
        if (picked > fitted.Types.Count)
            manifest.Error("type", $"this fit has {Words.Count(fitted.Types.Count, "type")}. Pick one of them.");
        diagnostics.ThrowIfAny();
        return picked is { } number ? fitted.OfType(number - 1) : fitted;
    }

    /// <summary>A value that the table leaves as it was stays an estimate, as one does that it does not list.</summary>
    private Dictionary<string, double> OtherValues(FittedModel fitted, IReadOnlyDictionary<string, double> winners)
    {
        var table = TableSource.OfFile(flags["parameters"], "parameters", context);
        var listed = ParametersTable.Read(table, new(), context);
        diagnostics.ThrowIfAny();
        var names = Spellings.Of(fitted.Parameters.Select(parameter => parameter.Name));
        Dictionary<string, double> values = [];
        foreach (var parameter in listed)
        {
            var known = fitted.Parameters.ElementAtOrDefault(names.Find(parameter.Name));
            if (known?.Value != parameter.Value)
                values[known?.Name ?? parameter.Name] = parameter.Value;
        }

        return values.Where(value => !winners.ContainsKey(value.Key)).Concat(winners).ToDictionary();
    }

    private ProcessReading ReadChanged(Dictionary<string, string> given, ProcessReading fitted, bool wereCounted)
    {
        if (!flags.ContainsKey("features"))
            return ReadProcess(given);

        var changed = new OtherChoices(source.Path, given, fitted.Problem).TryRead(diagnostics) ?? WithOtherAmounts();
        foreach (var (place, parameter) in ChoiceModel.ParametersOf(changed.Problem).Index())
        {
            if (HasAmounts(fitted.Problem, place) && !HasAmounts(changed.Problem, place))
                diagnostics.Warn(
                    "value-filled-in",
                    $"The new features have no amount of {Words.Quote(parameter.Name)}, so it counts for nothing."
                );
        }

        return changed;

        ProcessReading WithOtherAmounts()
        {
            var old =
                Changing.Count(flags.ContainsKey) == 1
                    ? fitted
                    : ReadProcess(given.Where(flag => flag.Key != "features").ToDictionary());
            var other = wereCounted
                ? InOwnContext(own => ProcessReading.OfCounted(source.Path, given, own))
                : ReadProcess(given);
            return other with { Problem = ProcessChanges.WithCostsOfNewAmounts(other.Problem, old.Problem) };
        }

        static bool HasAmounts(ProcessProblem problem, int parameter) =>
            problem.Model.DistinctPeriods.Any(period => period.Features!.Row.Contains(parameter));
    }

    private ProcessReading ReadProcess(Dictionary<string, string> settings) =>
        InOwnContext(own => ProcessReading.Of(ProblemReader.ReadProcess(source.Path, settings, own), own));

    /// <summary>What one reading learns of its tables must not carry over to the next, but its warnings do.</summary>
    private T InOwnContext<T>(Func<ReadContext, T> read)
    {
        var own = new ReadContext();
        try
        {
            return read(own);
        }
        finally
        {
            own.Diagnostics.Warnings.ForEach(diagnostics.Warn);
        }
    }

    private static string MovesNoCost(string table) =>
        $"--{table} moves no cost here, because the costs are taken to include the parameters' values already. To ask "
        + "what if, give --set, or a fitted folder.";
}
