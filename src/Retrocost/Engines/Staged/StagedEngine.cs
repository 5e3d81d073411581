using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Engines.Staged;

/// <summary>An interior point method on a block Cholesky factorisation, with one dense block for each period.</summary>
internal sealed class StagedEngine(DenseKernels kernels) : IEngine
{
    // The numbers kept for each column and each price, here and in the bounds.
    private const long PerColumn = 34, PerRow = 26, BytesPerPeriod = 1200;

    public Engine Name => Engine.Staged;

    public long Bytes(FiniteProgram program, bool alone)
    {
        var numbers = NormalMatrix.Pattern(program, alone).Length + (PerColumn * program.Columns) + (PerRow * program.Rows);
        HashSet<SparseColumns> copied = [];
        foreach (var group in program.Groups)
        {
            foreach (var (block, matrix, _) in group.Terms)
            {
                var rows = program.Blocks[block].Box.Count;
                numbers += StagedMatrix.IsDense(matrix, rows) && copied.Add(matrix) ? (long)Strips.Pad(rows) * Strips.Pad(matrix.Columns) : 0;
            }
        }

        return (sizeof(double) * numbers) + (BytesPerPeriod * program.Blocks.Length);
    }

    public IEngineRun Solve(FiniteProgram program, EngineGoal goal)
    {
        var run = new StagedRun(program, goal, kernels);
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
