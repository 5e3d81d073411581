using Retrocost.Algebra;
using Retrocost.Algebra.Sparse;
using Retrocost.Form;

namespace Retrocost.Engines.Staged;

/// <summary>A dense block for each period, in the periods' order. It needs no search and no list of rows.</summary>
internal sealed class BlockPlan : FactorPlan
{
    // Applying one stored entry costs about as much as this many of a dense block.
    private const int EntryCost = 3;

    // Up to this many operations for each row, keeping track of a sparse factor costs more than it can save.
    private const double FewPerRow = 8000;

    // Up to this many for each product of two entries, the search for an order costs more than it is likely to save.
    private const double FewPerProduct = 2000;

    // Fewer blocks than this are assembled on too few threads.
    private const int LongChain = 4;

    private readonly FiniteProgram program;
    private readonly BlockPattern pattern;

    public BlockPlan(FiniteProgram program, FactorScope scope)
        : base(scope)
    {
        this.program = program;
        pattern = Pattern();
        double products = 0;
        double assembly = 0;
        foreach (var group in program.Groups.Take(scope.Groups))
        {
            foreach (var left in group.Terms)
            {
                foreach (var right in group.Terms)
                {
                    products += Products(left, right);
                    assembly += Assembly(left, right);
                }
            }
        }

        double rows = 0;
        foreach (var size in pattern.Sizes)
        {
            rows += size;
        }

        Work = pattern.Operations + (FrontShape.PerStoredEntry * pattern.Length) + assembly;
        var isSmall = pattern.Operations <= FewPerRow * rows;
        var isCrowded = pattern.Sizes.Length >= LongChain && pattern.Operations <= FewPerProduct * products;
        IsHardToBeat = isSmall || isCrowded || Work <= PerProduct * products;
    }

    public override double Work { get; }

    public BlockPattern Blocks => pattern;

    /// <summary>Whether looking for a sparse factor is not worth the time.</summary>
    public bool IsHardToBeat { get; }

    public override long Bytes(int threads) =>
        sizeof(double)
        * (pattern.Length + (2 * pattern.LongestLink) + (2 * BlockNormalMatrix.ScratchLength(program, Scope)));

    public override Layout Lay()
    {
        var places = new int[]?[program.Blocks.Length];
        foreach (var half in pattern.Parts[..BlockPattern.Joint])
        {
            var order = RowOrder.Find(program, pattern, half);
            foreach (var block in half)
            {
                places[block] = order?.Length == pattern.Sizes[block] ? order : null;
            }
        }

        return new(program, places);
    }

    public override INormalMatrix Build(StagedWorkspace workspace) => new BlockNormalMatrix(workspace, Scope, pattern);

    /// <summary>About how many products of two terms' entries fall on or below the diagonal.</summary>
    private static double Products(Term left, Term right) =>
        (double)left.Matrix.Entries * right.Matrix.Entries / Math.Max(1, 2 * left.Matrix.Columns);

    private double Assembly(Term left, Term right)
    {
        var rows = program.Blocks[left.Block].Box.Count;
        var columns = program.Blocks[right.Block].Box.Count;
        if (TermEntries.IsDense(left.Matrix, rows) && TermEntries.IsDense(right.Matrix, columns))
        {
            return (double)rows * columns * left.Matrix.Columns;
        }

        // Two terms of one block meet in a square of their own, which is then added to it.
        var isIndirect = left.Block == right.Block && left.Matrix != right.Matrix;
        return PerProduct * (Products(left, right) + (isIndirect ? (double)rows * columns : 0));
    }

    /// <summary>The blocks of A Θ Aᵀ, numbered by their places in the scope.</summary>
    private BlockPattern Pattern()
    {
        var places = Scope.Places(program);
        var sizes = Array.ConvertAll(Scope.Blocks, block => program.Blocks[block].Box.Count);
        var cliques = new int[Scope.Groups.Length][];
        var mostEntries = new long[sizes.Length];
        for (var k = 0; k < cliques.Length; k++)
        {
            List<int> clique = [];
            long entries = 0;
            foreach (var term in program.Groups[Scope.Groups[k]].Terms)
            {
                entries += term.Matrix.Entries;
                if (places[term.Block] >= 0)
                {
                    clique.Add(places[term.Block]);
                }
            }

            cliques[k] = [.. clique];
            foreach (var place in clique)
            {
                mostEntries[place] = Math.Max(mostEntries[place], entries);
            }
        }

        var border = program.SharedBlock < 0 ? -1 : places[program.SharedBlock];
        return new(sizes, cliques, border, fromBothEnds: true, IsLight);

        bool IsLight(int a, int b) => EntryCost * Math.Min(mostEntries[a], mostEntries[b]) < (long)sizes[a] * sizes[b];
    }
}
