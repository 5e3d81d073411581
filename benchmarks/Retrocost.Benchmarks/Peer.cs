using System.Diagnostics;
using System.Runtime.InteropServices;
using Retrocost.Benchmarks.Workloads;
using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Formats;
using Retrocost.Forward;
using Retrocost.Highs;
using Retrocost.Models;

namespace Retrocost.Benchmarks;

/// <summary>A form of the program, and one of HiGHS's methods.</summary>
internal sealed record PeerMethod(bool IsCompact, string Solver, string Title)
{
    public static PeerMethod Simplex { get; } = new(IsCompact: true, "simplex", "simplex");

    public static PeerMethod InteriorPoint { get; } = new(IsCompact: true, "ipm", "interior point");

    public static PeerMethod FirstOrder { get; } = new(IsCompact: true, "pdlp", "first-order");

    public PeerMethod OnStatedForm => this with { IsCompact = false };

    public override string ToString() => $"{(IsCompact ? "compact" : "stated")}, {Title}";
}

internal sealed record PeerRun(PeerMethod Method, double Seconds, HighsStatus Status, double Value)
{
    public bool IsOptimal => Status == HighsStatus.Optimal;

    public bool HasVerdict => IsOptimal || Status == HighsStatus.Infeasible;

    public bool IsOutOfTime => Status == HighsStatus.Interrupted;
}

/// <summary>
/// HiGHS on the same program, with its default tolerances and no crossover. Only its solving is timed.
/// </summary>
internal sealed class Peer
{
    private readonly FiniteProgram program;

    /// <param name="path">The problem.</param>
    /// <param name="workload">How it is solved.</param>
    /// <param name="solvedHorizon">
    /// Where Retrocost ended. No one program holds an endless problem, so HiGHS gets only the upper bound there.
    /// </param>
    public Peer(string path, Workload workload, int solvedHorizon)
    {
        var posed = ProblemFile.Read(path).Posed;
        var controls = posed.Controls with { Allow = workload.Allow };

        // One cycle's own costs are the lasting change, so it needs no unknowns of its own.
        var form = new FormBuilder(posed.With(controls with { TieOverTime = false })).Form;
        if (form.Timeline.Within(workload.Horizon) is { } periods)
            program = new(form, ProgramKind.Truncation, periods);
        else if (controls.TieOverTime || form.Tail.IsExact)
            program = new(form, ProgramKind.Cycle, form.Timeline.Lead);
        else
            program = new(form, ProgramKind.Cycle, solvedHorizon);
    }

    public PeerRun Solve(PeerMethod method, double timeLimit)
    {
        var model = method.IsCompact ? Compact() : Stated();
        using var solver = new HighsSolver()
            .Set("solver", method.Solver)
            .Set("run_crossover", "off")
            .Set("time_limit", Words.Exact(timeLimit));
        var clock = Stopwatch.StartNew();
        var solution = solver.Solve(model);
        var seconds = clock.Elapsed.TotalSeconds;
        return new(method, seconds, solution.Status, Math.Abs(solution.Objective));
    }

    /// <summary>The program as the method states it.</summary>
    private HighsModel Stated()
    {
        var flat = StatedProgram.Of(program);
        var model = new HighsModel([.. flat.Rows.Select(row => row.Lower)], [.. flat.Rows.Select(row => row.Upper)]);
        foreach (var (column, entries) in flat.Columns.Zip(flat.ByColumn()))
        {
            model.AddColumn(column.Cost, column.Lower, column.Upper, CollectionsMarshal.AsSpan(entries));
        }

        return model;
    }

    /// <summary>
    /// What an expert would hand to a general solver: the dual, without the cost limits, and with only a truncation's
    /// last prices bounded.
    /// </summary>
    private HighsModel Compact()
    {
        var model = new HighsModel(new double[program.Rows], new double[program.Rows]);
        List<(int Row, double Value)> entries = [];
        foreach (var group in program.Groups)
        {
            for (var j = 0; j < group.Stage.Count; j++)
            {
                program.Entries(group, j, entries);
                var isFrozen = group.Stage.Lower[j] == group.Stage.Upper[j];
                var weight = isFrozen ? double.PositiveInfinity : group.WeightScale * group.Stage.Weight[j];
                var least = group.Stage.Position[j] == Position.Own ? -weight : 0;
                model.AddColumn(group.Stage.Cost[j], least, weight, CollectionsMarshal.AsSpan(entries));
            }
        }

        if (!program.CoversAllTime)
        {
            var (_, offset, box) = program.Blocks[^1];
            for (var row = 0; row < box.Count; row++)
            {
                model.AddColumn(box.Upper[row], 0, double.PositiveInfinity, [(offset + row, 1)]);
                model.AddColumn(box.Upper[row], 0, double.PositiveInfinity, [(offset + row, -1)]);
            }
        }

        return model;
    }
}
