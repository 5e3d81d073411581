using Retrocost.Common;
using Retrocost.Estimation;
using Retrocost.Formats.Logs;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Tables;
using Retrocost.Formats.Text;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Reading;

/// <summary>A process as it was read, with the reader that can lay a log over it.</summary>
internal sealed record ProcessReading(ProcessProblem Problem, LoggedProcessReader Reader, ReadContext Context)
{
    public static ProcessReading Of(LoggedProcessReader reader, ReadContext context) =>
        new(reader.PoseUnderNoise(), reader, context);

    /// <summary>A fitted process with counted transitions, which lack some choices that features may list.</summary>
    public static ProcessReading OfCounted(string path, Dictionary<string, string> settings, ReadContext context)
    {
        var manifest = ProblemLocation.Open(path, settings, context);
        var discount = SharedSettings.Discount(manifest, Kinds.Process, context.Diagnostics);
        var repeat = SharedSettings.Repeat(manifest);
        var controls = SharedSettings.Controls(manifest, discount);
        context.Diagnostics.ThrowIfAny();
        return Of(new(manifest, context, discount!.Value, repeat, controls, wereCounted: true), context);
    }

    public LoggedProcess ReadLog(bool needsUnits, Diagnostics diagnostics)
    {
        try
        {
            return Reader.ReadLog(Problem.Model, needsUnits);
        }
        finally
        {
            Context.Diagnostics.Warnings.ForEach(diagnostics.Warn);
        }
    }
}

/// <summary>
/// Where nobody looks ahead and all costs come from features, other features may list other states and actions, such
/// as the travellers of another survey or a mode that is new. They are then a process of their own.
/// </summary>
/// <param name="path">The fitted folder.</param>
/// <param name="settings">The flags, among which are the features.</param>
/// <param name="fitted">The process as fitted.</param>
internal sealed class OtherChoices(string path, Dictionary<string, string> settings, ProcessProblem fitted)
{
    private static readonly string[] OfFittedChoices =
    [
        "transitions",
        "costs",
        "rewards",
        "terminal",
        "discount",
        "until",
    ];

    /// <summary>The process that the features list, or null if they are to be laid over the fitted one.</summary>
    public ProcessReading? TryRead(Diagnostics diagnostics)
    {
        if (fitted.Discount != 0 || OfFittedChoices.Any(settings.ContainsKey) || HasKnownCosts())
            return null;

        var context = new ReadContext();
        var manifest = FeaturesAlone(context);
        var features = manifest.Table("features")!;
        var isLongFile = LongFile.IsOne(features, ChoiceModel.ParametersOf(fitted).Select(one => one.Name));
        var saysCosts = !isLongFile && Header.Exists(features, [Role.Parameter, Role.Cost]);
        var controls = new Controls { Noise = FitSettings.Noise(manifest) };

        // Reading them over the fitted process reports whatever is wrong with them.
        var reading = new Diagnostics().Attempt(() =>
            ProcessReading.Of(new(manifest, context, 0, null, controls), context)
        );
        if (reading is null || (fitted.Maximise ? saysCosts : reading.Problem.Maximise))
            return null;

        var model = reading.Problem.Model with { Maximise = fitted.Maximise };
        var hasOwnStates = isLongFile || model.States.All.Any(state => fitted.Model.States.Find(state) < 0);
        if (!hasOwnStates && !ChoicesOf(model).IsSupersetOf(ChoicesOf(fitted.Model)))
            return null;

        context.Diagnostics.Warnings.ForEach(diagnostics.Warn);
        if (!hasOwnStates)
            model = WithoutUnavailable(model, diagnostics);
        controls = reading.Problem.Controls with { Start = fitted.Controls.Start };
        return reading with { Problem = new(model, controls, []) };
    }

    private static (string State, string Action) NameOf(ProcessModel model, Moves moves, int choice) =>
        (model.States[moves.StateOf(choice)], model.Actions[moves.Action[choice]]);

    private static HashSet<(string State, string Action)> ChoicesOf(ProcessModel model) =>
        [
            .. model.DistinctPeriods.SelectMany(period =>
                Enumerable.Range(0, period.Moves.Count).Select(choice => NameOf(model, period.Moves, choice))
            ),
        ];

    private bool HasKnownCosts() =>
        new ChoiceModel(fitted, fitted.Model.Timeline, default).KnownCosts.Any(costs => costs.Any(cost => cost != 0));

    private Manifest FeaturesAlone(ReadContext context)
    {
        var whole = ProblemLocation.Open(path, settings, context);
        var manifest = new Manifest(whole.Path, context);
        foreach (var key in (string[])["features", "parameters", "log"])
            manifest.SetTable(key, whole.Table(key)!);
        manifest.Set("noise", whole.Text("noise")!, null, 0);
        return manifest;
    }

    /// <summary>Features often list an action that the log marked as not available. One that is new is kept.</summary>
    private ProcessModel WithoutUnavailable(ProcessModel model, Diagnostics diagnostics)
    {
        var offered = ChoicesOf(fitted.Model);
        var leftOut = ChoicesOf(model)
            .Where(choice => !offered.Contains(choice) && fitted.Model.Actions.Find(choice.Action) >= 0)
            .ToHashSet();
        if (leftOut.Count == 0)
            return model;

        var names = leftOut.Select(choice => $"{Words.Quote(choice.Action)} in {Words.Quote(choice.State)}");
        diagnostics.Warn(
            "actions-not-fitted",
            $"Left out, because they were not available in the fit: {Words.List(names, most: 3)}. To offer them, give "
                + "a long file, with a column chosen."
        );
        return model.WithEachPeriod(period =>
            period.Take([
                .. Enumerable
                    .Range(0, period.Moves.Count)
                    .Where(k => !leftOut.Contains(NameOf(model, period.Moves, k))),
            ])
        );
    }
}
