using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>A group's entries in one block, times a factor. The offset is where the block's rows begin.</summary>
internal sealed record StagedTerm(TermEntries Entries, int Block, int Offset, double Factor);

/// <summary>A program's matrix A, in the engine's layout. Periods that share their entries share the copy.</summary>
internal sealed class StagedMatrix
{
    public StagedMatrix(FiniteProgram program, Layout layout, DenseKernels kernels, Workspace memory, WorkerPool pool)
    {
        List<TermSource> sources = [];
        Dictionary<TermSource, int> numbers = [];
        foreach (var group in program.Groups)
        {
            foreach (var term in group.Terms)
            {
                var source = SourceOf(term);
                if (numbers.TryAdd(source, sources.Count))
                {
                    sources.Add(source);
                }
            }
        }

        var copies = new TermEntries[sources.Count];
        pool.Run(copies.Length, (k, _) => copies[k] = Copy(sources[k]));
        Terms = Array.ConvertAll(program.Groups, group => Array.ConvertAll(group.Terms, Staged));

        TermSource SourceOf(Term term) =>
            new(term.Matrix, program.Blocks[term.Block].Box.Count, layout.Places(term.Block));

        TermEntries Copy(TermSource source) =>
            TermEntries.Copy(source.Matrix, source.Rows, source.Places, kernels, memory);

        StagedTerm Staged(Term term) =>
            new(copies[numbers[SourceOf(term)]], term.Block, layout.RowStart[term.Block], term.Factor);
    }

    /// <summary>By group.</summary>
    public StagedTerm[][] Terms { get; }

    /// <summary>How many numbers' room the copies take.</summary>
    public static long Length(FiniteProgram program)
    {
        HashSet<SparseColumns> copied = [];
        long length = 0;
        foreach (var group in program.Groups)
        {
            foreach (var term in group.Terms)
            {
                if (copied.Add(term.Matrix))
                {
                    length += TermEntries.Length(term.Matrix, program.Blocks[term.Block].Box.Count);
                }
            }
        }

        return length;
    }

    private sealed record TermSource(SparseColumns Matrix, int Rows, int[]? Places);
}
