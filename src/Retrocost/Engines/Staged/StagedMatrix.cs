using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>A group's entries in one block, times a factor. The offset is where the block's rows begin.</summary>
internal sealed record StagedTerm(TermEntries Entries, int Block, int Offset, double Factor);

/// <summary>A program's matrix A, in the engine's layout. Periods that share their entries share the copy.</summary>
internal sealed class StagedMatrix
{
    public StagedMatrix(FiniteProgram program, Layout layout, DenseKernels kernels, Workspace memory, Team team)
    {
        Dictionary<Source, Copy> copies = [];
        var byGroup = Array.ConvertAll(program.Groups, group => Array.ConvertAll(group.Terms, CopyFor));
        Copy[] distinct = [.. copies.Values];
        team.Run(distinct.Length, (k, _) => distinct[k].Make(kernels, memory));
        Terms = Arrays.Of(byGroup.Length, group => Arrays.Of(byGroup[group].Length, k => Staged(group, k)));

        Copy CopyFor(Term term)
        {
            var source = new Source(term.Matrix, program.Blocks[term.Block].Box.Count, layout.Places(term.Block));
            if (!copies.TryGetValue(source, out var copy))
            {
                copy = copies[source] = new(source);
            }

            return copy;
        }

        StagedTerm Staged(int group, int k)
        {
            var term = program.Groups[group].Terms[k];
            return new(byGroup[group][k].Entries, term.Block, layout.RowStart[term.Block], term.Factor);
        }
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

    private sealed record Source(SparseColumns Matrix, int Rows, int[]? Places);

    private sealed class Copy(Source source)
    {
        public TermEntries Entries { get; private set; } = null!;

        public void Make(DenseKernels kernels, Workspace memory) =>
            Entries = TermEntries.Copy(source.Matrix, source.Rows, source.Places, kernels, memory);
    }
}
