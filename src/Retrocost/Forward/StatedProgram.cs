using Retrocost.Form;
using Retrocost.Models.Programs;

namespace Retrocost.Forward;

/// <summary>A finite program as the method states it: its prices, and a row v + down − up = cost for each column.</summary>
internal static class StatedProgram
{
    public static FlatProgram Of(FiniteProgram program)
    {
        var flat = new FlatProgram();
        foreach (var (period, _, box) in program.Blocks)
        {
            flat.Columns.AddRange(
                Enumerable
                    .Range(0, box.Count)
                    .Select(row => new FlatColumn($"y_{period + 1}_{row + 1}")
                    {
                        Lower = box.Lower[row],
                        Upper = box.Upper[row],
                    })
            );
        }

        List<(int Row, double Value)> entries = [];
        foreach (var group in program.Groups)
        {
            for (var j = 0; j < group.Stage.Count; j++)
            {
                var weight = group.WeightScale * group.Stage.Weight[j];
                var place = $"{group.Period + 1}_{j + 1}";
                var pieces = group.Stage.Split(j, weight);
                var row = new FlatRow($"cost_{place}") { Lower = pieces.Target, Upper = pieces.Target };
                program.Entries(group, j, entries);
                row.Terms.AddRange([.. entries, (flat.Columns.Count, 1), (flat.Columns.Count + 1, -1)]);
                flat.Rows.Add(row);
                flat.Columns.Add(new($"down_{place}") { Cost = pieces.DownPrice, Upper = pieces.DownRoom });
                flat.Columns.Add(new($"up_{place}") { Cost = pieces.UpPrice, Upper = pieces.UpRoom });
                flat.Constant += weight * Math.Abs(group.Stage.Allowed(j, group.Stage.Cost[j]) - group.Stage.Cost[j]);
            }
        }

        return flat;
    }
}
