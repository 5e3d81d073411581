using Retrocost.Common;
using Retrocost.Form;
using Retrocost.Formats.Output;
using Retrocost.Formats.Programs;
using Retrocost.Forward;
using Retrocost.Models;
using Retrocost.Solving;

namespace Retrocost.Formats;

/// <summary>Writes the inverse problem for any other solver.</summary>
public static class InverseExport
{
    private const double BytesPerColumn = 600;
    private const double BytesPerEntry = 80;
    private const string Mark = "* The inverse problem, written by Retrocost.";
    private const string NotPlainMps = "the export is plain MPS, and solvers go by a file's ending. Name it .mps.";

    private const string NotOurs =
        "this file exists, and is not one that Retrocost exported. Choose another name, or remove it.";

    private const string Legend =
        "* In period P, y_P_I is the price of the I-th state or tight row, "
        + "and down_P_J and up_P_J move the J-th cost.\n"
        + "* Period 0 holds what acts in all periods: parameters, lasting changes, and an integer plan's rivals.";

    /// <summary>
    /// Writes the truncation to <paramref name="horizon"/> periods as MPS. Its optimal value is the lower bound that
    /// <see cref="SolveOptions.Horizon"/> gives. A problem with a last period needs no horizon. An integer program
    /// is solved first, and written with the rival plans that the search found.
    /// </summary>
    /// <exception cref="InputException">
    /// The horizon is missing or too long, or a file that Retrocost did not write is in the way.
    /// </exception>
    public static void WriteMps(Problem problem, int? horizon, string path) =>
        WriteMps(problem, horizon, path, CancellationToken.None);

    /// <summary>The same, with a way to cancel the work. A cancelled export leaves no file.</summary>
    /// <exception cref="InputException">As for <see cref="WriteMps(Problem, int?, string)"/>.</exception>
    public static void WriteMps(Problem problem, int? horizon, string path, CancellationToken cancellation) =>
        WriteMps(problem.Posed, horizon, path, cancellation);

    internal static void WriteMps(PosedProblem problem, int? horizon, string path, CancellationToken cancellation)
    {
        SettingRules.Check(new SolveOptions { Horizon = horizon });
        CheckDestination(path);
        var periods = problem.Timeline.Within(horizon)
            ?? throw new InputException("export needs --horizon, the number of periods to write.");
        var form = FormOf(problem, cancellation);
        CheckSize(form.StageAt(0), periods);
        var program = StatedProgram.Of(new FiniteProgram(form, ProgramKind.Truncation, periods));
        WholeFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write($"{Mark}\n{Legend}\n");
            new MpsWriter(program, writer).Write();
        });
    }

    /// <summary>The inverse of an integer program is a linear one only once the rivals that matter are known.</summary>
    private static InverseForm FormOf(PosedProblem problem, CancellationToken cancellation)
    {
        if (!problem.IsInteger)
            return new FormBuilder(problem).Form;

        var solved = Solver.Solve(problem, new SolveOptions(), cancellation, isSideSolve: true);
        cancellation.ThrowIfCancellationRequested();
        return solved.Attempt.Builder.Form;
    }

    private static void CheckDestination(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".LP" or ".GZ")
            throw new InputException(path, 0, NotPlainMps);
        if (File.Exists(path) && new FileInfo(path).Length > 0 && File.ReadLines(path).First() != Mark)
            throw new InputException(path, 0, NotOurs);
    }

    private static void CheckSize(Stage first, int periods)
    {
        var entries = first.Links.Sum(link => link.Matrix.Entries);
        var bytes = periods * ((BytesPerColumn * first.Count) + (BytesPerEntry * entries));
        if (bytes <= SizeLimits.Memory)
            return;

        throw new InputException(
            $"a horizon of {Words.Count(periods, "period")} needs about {Words.Bytes(bytes)} of memory, "
                + $"past the limit of {Words.Bytes(SizeLimits.Memory)}."
        );
    }
}
