namespace Retrocost.Tests.Programs;

/// <summary>A column of a small program, with the controls on its cost.</summary>
internal sealed record SmallColumn(string Name, double Cost, int Lower, int Upper, bool IsInteger)
{
    public double Weight { get; init; } = 1;
    public double LeastCost { get; init; } = double.NegativeInfinity;
    public double MostCost { get; init; } = double.PositiveInfinity;

    /// <summary>What the cost moves by with each parameter.</summary>
    public double[] Amounts { get; init; } = [];
}

internal sealed record SmallRow(int[] Coefficients, double Lower, double Upper)
{
    public double At(double[] plan) => Coefficients.Zip(plan, (coefficient, value) => coefficient * value).Sum();
}

/// <summary>
/// A random integer program with few enough plans to list them all. Its last column may be continuous.
/// </summary>
internal sealed class SmallIntegerProgram
{
    public SmallIntegerProgram(Random random)
    {
        Maximise = random.Next(2) == 0;
        var count = random.Next(3, 7);
        var isMixed = random.Next(2) == 0;
        for (var j = 0; j < count; j++)
        {
            var lower = random.Next(4) == 0 ? -1 : 0;
            var isInteger = !isMixed || j < count - 1;
            var name = $"{(j % 2 == 0 ? "make" : "open")}_{(j / 2) + 1}";
            Columns.Add(new(name, random.Next(-9, 10), lower, lower + random.Next(1, 4), isInteger));
        }

        // The rows are laid around one plan, so that there is one.
        double[] inside = [.. Columns.Select(column => (double)random.Next(column.Lower, column.Upper + 1))];
        for (var rows = random.Next(1, 4); rows > 0; rows--)
        {
            var row = new SmallRow([.. Columns.Select(_ => random.Next(3) == 0 ? 0 : random.Next(-4, 5))], 0, 0);
            var level = row.At(inside);
            var room = random.Next(4);
            Rows.Add(
                random.Next(5) switch
                {
                    0 => row with { Lower = level, Upper = level },
                    1 or 2 => row with { Lower = level - room, Upper = double.PositiveInfinity },
                    _ => row with { Lower = double.NegativeInfinity, Upper = level + room },
                }
            );
        }

        Plans = [.. WholeParts(0).SelectMany(Completions)];
        Plan = Plans[random.Next(Plans.Count)];
    }

    public bool Maximise { get; }
    public List<SmallColumn> Columns { get; } = [];
    public List<SmallRow> Rows { get; } = [];

    /// <summary>Every whole-number plan, with a continuous column at each end of its range.</summary>
    public List<double[]> Plans { get; }

    public double[] Plan { get; }

    public LinearProgram Program(Controls controls) =>
        LinearProgram.Create(stage => Describe(stage, controls), Maximise);

    public double ValueOf(string name) => Plan[Columns.FindIndex(column => column.Name == name)];

    public Problem Pose(Controls controls) => Program(controls).WithPlan((_, name) => ValueOf(name), controls);

    /// <summary>How far another plan moves off the bounds and inequalities on which the given one is tight.</summary>
    public double SlackOpenedBy(double[] other)
    {
        var bounds = Columns.Select((column, j) => Opened(Plan[j], other[j], column.Lower, column.Upper));
        return bounds.Sum() + Rows.Sum(row => Opened(row.At(Plan), row.At(other), row.Lower, row.Upper));

        static double Opened(double from, double to, double lower, double upper) =>
            Math.Abs(from - lower) < 1e-9 || Math.Abs(from - upper) < 1e-9 ? Math.Abs(to - from) : 0;
    }

    private void Describe(ProgramStage stage, Controls controls)
    {
        foreach (var column in Columns)
        {
            var entry = column.IsInteger
                ? stage.IntegerColumn(column.Name, column.Cost, column.Lower, column.Upper)
                : stage.Column(column.Name, column.Cost, column.Lower, column.Upper);
            entry.Limits(column.LeastCost, column.MostCost).Weight(column.Weight);
            foreach (var (parameter, amount) in (controls.Parameters ?? []).Zip(column.Amounts))
                entry.MovesWith(parameter.Name, amount);
        }

        foreach (var (i, (coefficients, lower, upper)) in Rows.Index())
        {
            var row = stage.Row($"row{i}").AtLeast(lower).AtMost(upper);
            foreach (var (column, coefficient) in Columns.Zip(coefficients).Where(term => term.Second != 0))
                row.Add(column.Name, coefficient);
        }
    }

    /// <summary>All values of the integer columns from this one on, with a continuous column at 0.</summary>
    private IEnumerable<double[]> WholeParts(int first)
    {
        if (first == Columns.Count)
            return
            [
                [],
            ];

        var column = Columns[first];
        var values = column.IsInteger ? Enumerable.Range(column.Lower, column.Upper - column.Lower + 1) : [0];
        return values.SelectMany(value => WholeParts(first + 1).Select(rest => (double[])[value, .. rest]));
    }

    private IEnumerable<double[]> Completions(double[] whole)
    {
        var last = Columns[^1];
        List<double> ends = [whole[^1]];
        if (!last.IsInteger)
        {
            var onRows = Rows.Where(row => row.Coefficients[^1] != 0)
                .SelectMany(row =>
                    new[] { row.Lower, row.Upper }.Select(side => (side - row.At(whole)) / row.Coefficients[^1])
                );
            ends = [last.Lower, last.Upper, .. onRows.Where(value => value > last.Lower && value < last.Upper)];
        }

        return ends.Select(value => (double[])[.. whole[..^1], value])
            .Where(plan =>
                Rows.TrueForAll(row => row.At(plan) >= row.Lower - 1e-9 && row.At(plan) <= row.Upper + 1e-9)
            );
    }
}
