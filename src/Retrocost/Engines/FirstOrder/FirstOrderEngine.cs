using Retrocost.Common;
using Retrocost.Form;

namespace Retrocost.Engines.FirstOrder;

/// <summary>
/// A primal-dual method that only multiplies by the matrix. It suits processes whose states move anywhere: their
/// factor is too dense for the staged engine, but they mix fast, so few steps are needed.
/// </summary>
/// <param name="tolerance">
/// The gap that the answer needs. Unlike the other engines, it pays dearly for a closer one.
/// </param>
/// <param name="diagnostics">Is told when an answer is not a vertex.</param>
internal sealed class FirstOrderEngine(double tolerance, Diagnostics diagnostics) : IEngine
{
    // The matrix is held by column and by row, and once more while it is built.
    private const long BytesPerEntry = 36;
    private const long BytesPerColumn = 240;
    private const long BytesPerRow = 180;
    private const long BytesPerPeriod = 400;

    // Steps to a gap of 10⁻⁴ on a process that mixes fast, polishing included, and how they grow as the gap falls.
    private const double UsualSteps = 2000;
    private const double UsualGap = 1e-4;
    private const double GrowthPower = 0.45;

    public Engine Name => Engine.FirstOrder;

    public static long Entries(FiniteProgram program) =>
        program.Groups.Sum(group => group.Terms.Sum(term => (long)term.Matrix.Entries));

    /// <summary>What one step takes, in entries touched, of which a core does about one each nanosecond.</summary>
    public static double StepWork(FiniteProgram program) =>
        (2.0 * Entries(program)) + (6.0 * program.Columns) + (6.0 * program.Rows) + (30.0 * program.Blocks.Length);

    /// <summary>
    /// The entries touched in reaching a relative gap, if the process mixes fast. One that does not takes longer.
    /// </summary>
    public static double Work(FiniteProgram program, double gap) =>
        StepWork(program) * UsualSteps * Math.Pow(UsualGap / gap, GrowthPower);

    public long Bytes(FiniteProgram program, bool alone) =>
        Entries(program) > Array.MaxLength
            ? long.MaxValue / 4
            : (BytesPerEntry * Entries(program))
                + (BytesPerColumn * program.Columns)
                + (BytesPerRow * program.Rows)
                + (BytesPerPeriod * program.Blocks.Length);

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var run = new FirstOrderRun(program, goal, tolerance, diagnostics);
        try
        {
            run.Solve();
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }
}
