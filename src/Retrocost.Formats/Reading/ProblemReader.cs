using Retrocost.Estimation;
using Retrocost.Formats.Logs;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Programs;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Reading;

/// <summary>Checks a problem's settings, and hands its files to the reader for its kind.</summary>
internal sealed class ProblemReader
{
    private readonly Manifest manifest;
    private readonly ReadContext context;
    private readonly Kinds kind;
    private readonly double? discount;
    private readonly int? repeat;
    private readonly Controls controls;

    private ProblemReader(
        string path,
        IReadOnlyDictionary<string, string>? settings,
        ReadContext context,
        Purpose purpose
    )
    {
        this.context = context;
        manifest = ProblemLocation.Open(path, settings, context, purpose);
        kind = KindOf(manifest);
        if (purpose == Purpose.Fit && kind != Kinds.Process)
            throw new InputException(
                manifest.Path,
                0,
                "fit is for a decision process with a log, not a linear program."
            );
        manifest.Restrict(kind);
        discount = SharedSettings.Discount(manifest, kind, context.Diagnostics);
        repeat = SharedSettings.Repeat(manifest);
        controls = SharedSettings.Controls(manifest, discount);
        if (context.Diagnostics.ErrorCount == 0)
            RequireSettings(purpose);
        CheckTables();
        context.Diagnostics.ThrowIfAny();
    }

    /// <param name="path">The file or folder that the user named.</param>
    /// <param name="settings">Flags, which win over the settings in the file.</param>
    /// <param name="context">Where errors and warnings go.</param>
    /// <param name="purpose">What the problem is read for.</param>
    public static PosedProblem Read(
        string path,
        IReadOnlyDictionary<string, string>? settings,
        ReadContext context,
        Purpose purpose
    )
    {
        var reader = new ProblemReader(path, settings, context, purpose);
        PosedProblem problem =
            reader.kind == Kinds.Process
                ? reader.Process().Pose(takesPolicyFromLog: purpose != Purpose.Forward)
                : new ProgramReader(reader.manifest, context, reader.discount, reader.repeat).Read(reader.controls);
        SharedSettings.RequireNamedColumns(reader.manifest, context);
        return problem;
    }

    public static FitTask ReadFit(string path, IReadOnlyDictionary<string, string>? settings, ReadContext context)
    {
        var reader = new ProblemReader(path, settings, context, Purpose.Fit);
        var options = FitSettings.Options(reader.manifest, reader.controls);
        context.Diagnostics.ThrowIfAny();
        var task = reader.Process().Task(options);
        SharedSettings.RequireNamedColumns(reader.manifest, context);
        return task;
    }

    /// <summary>The reader of a decision process, from which a log can be read too.</summary>
    public static LoggedProcessReader ReadProcess(
        string path,
        IReadOnlyDictionary<string, string>? settings,
        ReadContext context
    ) => new ProblemReader(path, settings, context, Purpose.Forward).Process();

    private static Kinds KindOf(Manifest manifest) =>
        manifest.Choice("kind") switch
        {
            "mdp" => Kinds.Process,
            "lp" => Kinds.Finite,
            "staged" => Kinds.Staged,
            _ when !manifest.Has("model") => Kinds.Process,
            _ => manifest.Has("discount") ? Kinds.Staged : Kinds.Finite,
        };

    private LoggedProcessReader Process() => new(manifest, context, discount!.Value, repeat, controls);

    private void RequireSettings(Purpose purpose)
    {
        var listsChoices = manifest.Has("features") || manifest.Has("costs") || manifest.Has("rewards");
        var impliesMoves = discount == 0 ? listsChoices : manifest.Has("log");
        if (kind != Kinds.Process)
            manifest.Require("model", "the MPS or LP file");
        else if (!impliesMoves)
            manifest.Require("transitions", "the table of where each action leads");
        if (kind != Kinds.Finite)
            manifest.Require("discount", "the factor by which money loses value each period, such as 0.95");

        if (purpose == Purpose.Fit)
            manifest.Require("log", "the table of the decisions that were made");
        if (purpose == Purpose.Solve && !manifest.Has("log"))
            manifest.Require(kind == Kinds.Process ? "policy" : "plan", "what is to be made optimal");
        if (purpose == Purpose.Forward && FitSettings.FitsNoise(manifest))
            context.Diagnostics.Warn(
                "noise-not-fitted",
                "The noise is still to be fitted, so this is without any. Give --noise a number."
            );
    }

    /// <summary>Some tables exclude each other, and some go together.</summary>
    private void CheckTables()
    {
        if (manifest.Has("costs") && manifest.Has("rewards"))
            manifest.Error(
                "rewards",
                "costs and rewards are both given. Keep one: a reward is a cost with the other sign."
            );
        if (manifest.Has("parameters") && !manifest.Has("features"))
            manifest.Error(
                "parameters",
                "parameters needs features, the table of how much each cost moves with each parameter."
            );
        if (manifest.Has("features") && !manifest.Has("parameters") && !manifest.Has("log"))
            manifest.Error("features", "features needs parameters, the table of their present values.");
    }
}

/// <summary>What a problem is read for, which decides the tables that it must have.</summary>
internal enum Purpose
{
    /// <summary>Any use. A log stands in for a policy, and neither is needed.</summary>
    Any,

    /// <summary>It needs a policy, a plan or a log.</summary>
    Solve,

    /// <summary>It needs none of them, and a log is not a policy.</summary>
    Forward,

    /// <summary>It needs a log.</summary>
    Fit,
}
