namespace Retrocost.Algebra.Sparse;

/// <summary>
/// Lays the fronts of a factor out in memory. In order of elimination, each solve reads them as one stream.
/// </summary>
internal static unsafe class Fronts
{
    public static Front[] Lay(Supernodes nodes, Schedule schedule, int[] rowPlaces, Workspace memory)
    {
        var stored = memory.Doubles(nodes.StoredLength);
        var sides = memory.Doubles(nodes.FrontRows);
        var diagonals = memory.Doubles(nodes.FrontRows);
        var rows = memory.Integers(nodes.FrontRows);
        var rowsInParents = memory.Integers(nodes.FrontRows);
        var fronts = new Front[nodes.Count];
        long offset = 0;
        for (var node = 0; node < fronts.Length; node++)
        {
            var shape = nodes.Shapes[node];
            fronts[node] = new(shape, stored)
            {
                Rows = rows + offset,
                RowsInParent = rowsInParents + offset,
                Side = sides + offset,
                Diagonal = diagonals + offset,
                Whole = Strips.Triangle(stored, shape.OwnStrips),
            };
            stored += shape.StoredLength;
            offset += shape.Rows;
        }

        ListRows(fronts, nodes, schedule, rowPlaces.Take(nodes.Order));
        MakeRoomToWait(fronts, schedule, memory);
        return fronts;
    }

    private static void ListRows(Front[] fronts, Supernodes nodes, Schedule schedule, int[] placeOfColumn)
    {
        var rowInFront = new int[placeOfColumn.Length];
        for (var node = 0; node < fronts.Length; node++)
        {
            nodes.NumberRows(node, rowInFront);
            for (var column = nodes.Start[node]; column < nodes.Start[node + 1]; column++)
            {
                fronts[node].Rows[rowInFront[column]] = placeOfColumn[column];
            }

            foreach (var column in nodes.RowsBelow[node])
            {
                fronts[node].Rows[rowInFront[column]] = placeOfColumn[column];
            }

            for (var child = schedule.FirstChild[node]; child != Supernodes.None; child = schedule.NextSibling[child])
            {
                var below = nodes.RowsBelow[child];
                for (var k = 0; k < below.Length; k++)
                {
                    fronts[child].RowsInParent[k] = rowInFront[below[k]];
                }
            }
        }
    }

    /// <summary>
    /// A feeder outlasts its thread's stacks. The root of a whole tree is factored where it is stored.
    /// </summary>
    private static void MakeRoomToWait(Front[] fronts, Schedule schedule, Workspace memory)
    {
        foreach (var branch in schedule.Stages.SelectMany(stage => stage))
        {
            foreach (var feeder in branch.Feeders)
            {
                var shape = fronts[feeder].Shape;
                fronts[feeder].Whole = Strips.Triangle(
                    memory.Doubles(shape.Length),
                    shape.OwnStrips + shape.BelowStrips
                );
            }
        }
    }
}
