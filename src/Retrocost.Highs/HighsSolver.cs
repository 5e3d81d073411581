using System.Globalization;
using System.Runtime.InteropServices;
using static System.Runtime.InteropServices.CollectionsMarshal;
using static Retrocost.Highs.NativeMethods;

namespace Retrocost.Highs;

/// <summary>One silent HiGHS instance. A model that is changed and run again starts from its last basis.</summary>
internal sealed unsafe class HighsSolver : IDisposable
{
    private const int ByColumn = 1;
    private const int Minimise = 1;
    private const int Error = -1;
    private const int WholeNumber = 1;
    private const int FeasibleSolution = 2;
    private const int ImprovingPlan = 4;
    private const int IntegerInterrupt = 6;
    private const int MostInteriorSteps = 500;
    private const int MostNodes = 10_000_000;
    private const int LeastPivots = 10_000;
    private const int PivotsPerRowOrColumn = 50;

    // The callbacks through which the simplex method, the interior point and the integer search can be stopped.
    private static readonly int[] Interrupts = [1, 2, IntegerInterrupt];

    private readonly nint highs = Highs_create();
    private bool isLoaded;
    private bool hasIntegers;
    private Target? target;

    // HiGHS refuses a thread count that differs from an earlier run's, and its LP methods are serial anyway.
    public HighsSolver() => Set("output_flag", "false").Set("threads", "1");

    public HighsSolver Set(string option, string value)
    {
        if (Highs_setStringOptionValue(highs, option, value) == Error)
            throw new ArgumentException($"HiGHS does not accept {option} = {value}.", nameof(option));
        return this;
    }

    public HighsSolver Set(string option, double value) =>
        Set(option, Math.Clamp(value, double.MinValue, double.MaxValue).ToString("R", CultureInfo.InvariantCulture));

    public HighsSolution Solve(HighsModel model, CancellationToken cancellation = default) =>
        model.Cost.Count == 0 ? WithoutColumns(model) : Load(model).Run(cancellation);

    /// <summary>Solves a file through HiGHS's own readers, against which ours are cross-checked.</summary>
    public HighsSolution SolveFile(string path, CancellationToken cancellation = default)
    {
        isLoaded = Highs_readModel(highs, path) != Error;
        return Run(cancellation);
    }

    public HighsSolver Load(HighsModel model)
    {
        var outcome = Highs_passLp(
            highs,
            model.Cost.Count,
            model.RowLower.Length,
            model.Row.Count,
            ByColumn,
            Minimise,
            0,
            AsSpan(model.Cost),
            AsSpan(model.Lower),
            AsSpan(model.Upper),
            model.RowLower,
            model.RowUpper,
            AsSpan(model.Start),
            AsSpan(model.Row),
            AsSpan(model.Value)
        );
        isLoaded = outcome != Error;
        hasIntegers = model.Integers.Count > 0;
        LimitWork((long)model.Cost.Count + model.RowLower.Length);
        if (hasIntegers)
        {
            var kinds = model.Integers.ConvertAll(_ => WholeNumber);
            Require(Highs_changeColsIntegralityBySet(highs, kinds.Count, AsSpan(model.Integers), AsSpan(kinds)));
        }

        return this;
    }

    public void SetCosts(ReadOnlySpan<double> costs) =>
        Require(Highs_changeColsCostByRange(highs, 0, costs.Length - 1, costs));

    public void SetBounds(int column, double lower, double upper) =>
        Require(Highs_changeColBounds(highs, column, lower, upper));

    /// <summary>Gives the integer search a plan to beat.</summary>
    public void StartFrom(ReadOnlySpan<double> values) => _ = Highs_setSolution(highs, values, null, null, null);

    /// <summary>Ends an integer search once it has a plan this good, and has been through so many nodes.</summary>
    public HighsSolver StopAt(double objective, long leastNodes)
    {
        target = new(objective, leastNodes);
        return this;
    }

    public HighsSolution Run(CancellationToken cancellation = default)
    {
        if (!isLoaded)
            return new(HighsStatus.Failed, double.NaN, [], [], []);

        var watch = new Watch(Highs_getNumCol(highs), [], target, cancellation);
        var token = GCHandle.Alloc(watch);
        try
        {
            _ = Highs_setCallback(highs, &Poll, GCHandle.ToIntPtr(token));
            if (cancellation.CanBeCanceled || target is not null)
                Array.ForEach(Interrupts, interrupt => _ = Highs_startCallback(highs, interrupt));
            if (hasIntegers)
                _ = Highs_startCallback(highs, ImprovingPlan);
            StrayOutput.DropDuring(() => _ = Highs_run(highs));
        }
        finally
        {
            token.Free();
        }

        var solution = Solution() with { Met = watch.Plans };
        var isAtTarget =
            solution.Status == HighsStatus.Interrupted && !cancellation.IsCancellationRequested && target is not null;
        return isAtTarget ? solution with { Status = HighsStatus.ReachedTarget } : solution;
    }

    public void Dispose() => Highs_destroy(highs);

    /// <summary>HiGHS can go round in circles. Limits far above its usual work make such a run fail instead.</summary>
    private void LimitWork(long rowsAndColumns)
    {
        Set("ipm_iteration_limit", MostInteriorSteps);
        if (hasIntegers)
            Set("mip_max_nodes", MostNodes);
        else
            Set(
                "simplex_iteration_limit",
                Math.Min(int.MaxValue, LeastPivots + (PivotsPerRowOrColumn * rowsAndColumns))
            );
    }

    private static HighsSolution WithoutColumns(HighsModel model)
    {
        var holds = model.RowLower.All(lower => lower <= 0) && model.RowUpper.All(upper => upper >= 0);
        var status = holds ? HighsStatus.Optimal : HighsStatus.Infeasible;
        return new(status, 0, [], [], new double[model.RowLower.Length]) { IsFeasible = holds };
    }

    /// <summary>After a change that HiGHS refused, the model is not the one meant, and every run fails.</summary>
    private void Require(int outcome) => isLoaded &= outcome != Error;

    private HighsSolution Solution()
    {
        var values = new double[Highs_getNumCol(highs)];
        var reducedCosts = new double[values.Length];
        var rowDuals = new double[Highs_getNumRow(highs)];
        _ = Highs_getSolution(highs, values, reducedCosts, new double[rowDuals.Length], rowDuals);
        _ = Highs_getIntInfoValue(highs, "primal_solution_status", out var primalStatus);
        return new(Status(), Highs_getObjectiveValue(highs), values, reducedCosts, rowDuals)
        {
            IsFeasible = primalStatus == FeasibleSolution,
        };
    }

    private HighsStatus Status() =>
        Highs_getModelStatus(highs) switch
        {
            7 => HighsStatus.Optimal,
            8 => HighsStatus.Infeasible,
            9 => HighsStatus.NoOptimum,
            10 => HighsStatus.Unbounded,
            12 => HighsStatus.ReachedTarget,
            13 or 17 => HighsStatus.Interrupted,
            16 or 18 => HighsStatus.ReachedLimit,
            _ => HighsStatus.Failed,
        };

    [UnmanagedCallersOnly]
    private static void Poll(int type, byte* message, void* progress, int* interrupt, nint token)
    {
        var watch = (Watch)GCHandle.FromIntPtr(token).Target!;
        if (type == ImprovingPlan)
        {
            var values = Highs_getCallbackDataOutItem(progress, "mip_solution");
            watch.Plans.Add(new ReadOnlySpan<double>(values, watch.Columns).ToArray());
        }
        else if (interrupt != null)
        {
            var isDone = type == IntegerInterrupt && watch.Target is { } target && IsReached(target, progress);
            *interrupt = isDone || watch.Cancellation.IsCancellationRequested ? 1 : 0;
        }
    }

    private static bool IsReached(Target target, void* progress) =>
        *(double*)Highs_getCallbackDataOutItem(progress, "mip_primal_bound") <= target.Objective
        && *(long*)Highs_getCallbackDataOutItem(progress, "mip_node_count") >= target.LeastNodes;

    private sealed record Target(double Objective, long LeastNodes);

    /// <summary>What the callback of one run works with.</summary>
    private sealed record Watch(int Columns, List<double[]> Plans, Target? Target, CancellationToken Cancellation);
}
