using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>
/// Gathers the columns of a factor into supernodes, each named by its last column. A supernode is stored dense, so it
/// takes in a child wherever the zeros that this adds cost less than a front of the child's own.
/// </summary>
internal sealed class Amalgamation
{
    private const int None = EliminationTree.None;

    private readonly EliminationTree tree;

    // By column: a later column of the same supernode or else itself, and how many columns it stands for.
    private readonly int[] mergedInto;
    private readonly int[] width;

    private Amalgamation(EliminationTree tree)
    {
        this.tree = tree;
        mergedInto = Arrays.Indices(tree.Parent.Length);
        width = Arrays.Filled(tree.Parent.Length, 1);
    }

    /// <summary>For each column, the last column of its supernode.</summary>
    public static int[] LastColumns(EliminationTree tree)
    {
        var merging = new Amalgamation(tree);
        merging.MergeWithoutZeros();
        merging.PointAtLastColumns();
        merging.MergeWhereCheaper();
        merging.PointAtLastColumns();
        return merging.mergedInto;
    }

    private void MergeWithoutZeros()
    {
        for (var column = 0; column < width.Length; column++)
        {
            var parent = tree.Parent[column];
            if (parent != None && width[parent] == 1 && tree.Below[column] == tree.Below[parent] + 1)
            {
                Merge(column, parent);
            }
        }
    }

    private void MergeWhereCheaper()
    {
        for (var child = 0; child < width.Length; child++)
        {
            if (mergedInto[child] != child || tree.Parent[child] == None)
            {
                continue;
            }

            var parent = mergedInto[tree.Parent[child]];
            var together = new FrontShape(width[child] + width[parent], tree.Below[parent]);
            if (together.Work <= Shape(child).Work + Shape(parent).Work)
            {
                Merge(child, parent);
            }
        }
    }

    private void PointAtLastColumns()
    {
        for (var column = width.Length - 1; column >= 0; column--)
        {
            mergedInto[column] = mergedInto[mergedInto[column]];
        }
    }

    [MethodImpl(Hot.Inline)]
    private FrontShape Shape(int last) => new(width[last], tree.Below[last]);

    [MethodImpl(Hot.Inline)]
    private void Merge(int child, int parent)
    {
        mergedInto[child] = parent;
        width[parent] += width[child];
    }
}
