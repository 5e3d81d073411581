using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Engines.FirstOrder;
using Retrocost.Engines.Staged;
using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>An engine with its settings, and what the trace calls it.</summary>
internal sealed record Method(IEngine Engine, string Title)
{
    /// <summary>The memory that the programs take when they are solved side by side.</summary>
    public long Bytes(FiniteProgram[] programs) =>
        programs.Sum(program => Engine.Bytes(program, alone: programs.Length == 1));
}

/// <summary>How to solve some programs.</summary>
/// <param name="First">The method to begin with.</param>
/// <param name="Reserves">Those that may take over from it, in order.</param>
/// <param name="Bytes">The memory that the first takes.</param>
internal sealed record EnginePlan(Method First, Method[] Reserves, long Bytes);

/// <summary>Ranks the engines for each program, by counted work and memory.</summary>
internal sealed class EngineChoice
{
    // A factor that is large enough for the choice to matter runs so many times faster than its count assumes.
    private const double DenseSpeedUp = 4;

    // The first-order engine's estimate holds only for a process that mixes fast. An order that saves much on dense
    // blocks shows that a long one does not, and that engine must then promise far more.
    private const double DenseShare = 0.5;
    private const double DoubtOfMixing = 20;

    private static readonly Method[] Highs =
    [
        .. HighsSettings.InOrder.Select(settings => new Method(new HighsEngine(settings), $"HiGHS, {settings.Title}")),
    ];

    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private readonly IEngine? standIn;
    private readonly StagedEngine estimator;
    private readonly Method[] staged;
    private readonly Method[] firstOrder;

    // Once it has been left for another engine, longer horizons do not try it again.
    private bool isFirstOrderOutdone;

    /// <param name="options">Which engine is asked for, and the threads and memory that it may take.</param>
    /// <param name="diagnostics">Is told when an engine fails.</param>
    /// <param name="standIn">Takes the place of the staged engine.</param>
    /// <param name="cancellation">Ends the counting.</param>
    public EngineChoice(SolveOptions options, Diagnostics diagnostics, IEngine? standIn, CancellationToken cancellation)
    {
        this.options = options;
        this.cancellation = cancellation;
        this.standIn = standIn;
        Diagnostics = diagnostics;
        estimator = new(DenseKernels.Widest, options.Threads, cancellation);
        staged = standIn is null ? [.. InteriorSettings.InOrder.Select(StagedWith)] : [new(standIn, "staged")];
        firstOrder = [new(new FirstOrderEngine(options.Tolerance, diagnostics), "first-order")];
        MemoryLimit = options.MemoryLimit ?? SizeLimits.Memory;
        Used = options.Engine == Engine.Auto ? Engine.Staged : options.Engine;
    }

    public Thresholds Thresholds { get; init; } = new();

    public long MemoryLimit { get; }

    /// <summary>The engine of the last solve.</summary>
    public Engine Used { get; set; }

    /// <summary>Takes the warnings about engines.</summary>
    public Diagnostics Diagnostics { get; }

    /// <summary>
    /// A choice for side jobs such as refinement, whose fallbacks say nothing about the user's problem.
    /// </summary>
    public EngineChoice ForSideJobs =>
        field ??= new(options, new Diagnostics(), standIn, cancellation) { Thresholds = Thresholds };

    public bool IsSmall(FiniteProgram program) => program.Columns <= Thresholds.SmallColumns;

    /// <summary>
    /// About the nanoseconds that the staged engine takes on one core. Counting stops at the most that is of interest.
    /// </summary>
    public double StagedWork(FiniteProgram program, double most) => estimator.Work(program, most);

    /// <summary>Begins with the best engine that fits in memory or, if none does, the one that needs least.</summary>
    public EnginePlan Plan(FiniteProgram[] programs)
    {
        var fold = programs is [var only] ? FoldedProgram.Of(only) : null;
        var ranked = Ranked(fold?.Folded ?? programs[0]);
        if (MayScreen(fold?.Folded ?? programs[0]) && ranked[0] == staged[0])
            ranked = [ranked[0] with { Engine = new ScreeningEngine(ranked[0].Engine) }, .. ranked[1..]];
        if (fold is not null)
            ranked = Array.ConvertAll(ranked, method =>
                method with
                {
                    Engine = new FoldingEngine(method.Engine, fold),
                }
            );

        var first = Array.FindIndex(ranked, method => method.Bytes(programs) <= MemoryLimit);
        if (first < 0)
            first = Array.IndexOf(ranked, ranked.MinBy(method => method.Bytes(programs)));
        return new(ranked[first], ranked[(first + 1)..], ranked[first].Bytes(programs));
    }

    /// <summary>
    /// Notes that another engine was tried after one that did not converge, and whether it did better.
    /// </summary>
    public void NoteFallback(FiniteProgram program, Engine from, Engine to, bool isBetter)
    {
        Diagnostics.Warn(
            "engine-fallback",
            $"At horizon {program.Horizon} {Title(from)} did not converge, so Retrocost fell back to {Title(to)}."
        );
        if (!isBetter)
            return;

        Used = to;
        isFirstOrderOutdone |= from == Engine.FirstOrder;
    }

    private static string Title(Engine engine) =>
        engine switch
        {
            Engine.Highs => "HiGHS",
            Engine.FirstOrder => "the first-order engine",
            _ => "the staged engine",
        };

    private bool MayScreen(FiniteProgram program) =>
        !IsSmall(program) && !program.Form.Timeline.IsFinite && ScreeningEngine.Suits(program);

    private Method StagedWith(InteriorSettings settings) => new(estimator.With(settings), $"staged, {settings.Title}");

    private Method[] Ranked(FiniteProgram program) =>
        options.Engine switch
        {
            Engine.Staged => staged,
            Engine.FirstOrder => firstOrder,
            Engine.Highs => Highs,
            _ when program.Form.Timeline.IsFinite => FavoursStaged(program) ? [.. staged, .. Highs] : Highs,
            _ => FavoursFirstOrder(program) ? [.. firstOrder, .. staged, .. Highs] : [.. staged, .. Highs],
        };

    /// <summary>
    /// Costs that are all frozen leave an interior point no room, while presolve removes most of them.
    /// </summary>
    private bool FavoursStaged(FiniteProgram finite)
    {
        var stage = finite.Groups[0].Stage;
        var isFrozen = stage.Lower.AsSpan().SequenceEqual(stage.Upper);
        return !IsSmall(finite) && !isFrozen && estimator.Work(finite, Thresholds.LongSolve) <= Thresholds.LongSolve;
    }

    private bool FavoursFirstOrder(FiniteProgram program)
    {
        if (isFirstOrderOutdone)
            return false;

        var firstOrderWork = FirstOrderEngine.Work(program, options.Tolerance);
        var most = Math.Max(Thresholds.ShortSolve, DenseSpeedUp * firstOrderWork);
        var work = estimator.Work(program, most);
        if (work <= most || program.Periods == 1)
            return work > most;
        var sparseWork = estimator.Work(program, Math.Min(DoubtOfMixing * most, DenseShare * work));
        return sparseWork > DoubtOfMixing * most || sparseWork > DenseShare * work;
    }
}
