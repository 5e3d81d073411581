using System.Text;
using Retrocost.Formats;
using static Retrocost.Tests.Support.Numpy;

namespace Retrocost.Tests.Files;

/// <summary>A random process that changes with time gives one distance, in whatever arrays it comes.</summary>
public sealed class ArrayProperties
{
    private static readonly string[] Orders =
    [
        "action,state,next_state",
        "state,action,next_state",
        "state,next_state,action",
    ];

    [Fact]
    public void Dense_or_sparse_in_any_order_and_of_any_sizes() => ForSeeds(40, seed =>
        {
            var random = new Random(seed);
            var model = new Model(random, random.Next(2, 5), random.Next(2, 5), random.Next(2, 4));
            var order = Orders[seed % 3];
            var axes = $"period,{order}".Split(',');
            int[] shape = [.. axes.Select(model.Size)];
            var moves =
                random.Next(2) == 0 ? [("P", Npy(shape, Chance, byColumn: seed % 2 == 0))] : Sparse(shape, Chance);
            using var folder = new Folder().With(
                "m.npz",
                Npz([.. moves, ("C", model.Costs), ("policy", model.Policy)])
            );
            (string, string)[] settings = model.States == model.Actions ? [("axes", order)] : [];
            Near(model.Distance, Distance(folder["m.npz"], settings));

            double Chance(int[] at) =>
                model.Chance(at[0], Along("state", at), Along("action", at), Along("next_state", at));
            int Along(string axis, int[] at) => at[Array.IndexOf(axes, axis)];
        });

    [Fact]
    public void Costs_and_a_policy_may_change_with_time_beside_moves_that_do_not() => ForSeeds(10, seed =>
        {
            var model = new Model(new(seed), 5, 3, 2, movesChange: false);
            using var folder = new Folder().With("P.npy", Npy([2, 3, 3], at => model.Chance(0, at[1], at[0], at[2])));
            folder.With("C.npy", model.Costs).With("pi.npy", model.Policy);
            Near(model.Distance, Distance(folder["P.npy"], ("costs", folder["C.npy"]), ("policy", folder["pi.npy"])));
        });

    [Theory]
    [InlineData("csr")]
    [InlineData("csc")]
    public void A_matrix_of_scipy_needs_the_order_of_its_rows(string format)
    {
        var model = new Model(new(1), 5, 3, 2, movesChange: false);
        var cells = (
            from row in Enumerable.Range(0, 6)
            from column in Enumerable.Range(0, 3)
            let value = model.Chance(0, row % 3, row / 3, column)
            where value > 0
            let line = format == "csr" ? row : column
            orderby line
            select (Line: line, Across: row + column - line, Value: value)
        ).ToList();
        var starts = Enumerable.Range(0, format == "csr" ? 7 : 4).Select(line => cells.Count(cell => cell.Line < line));
        var matrix = Npz(
            ("indices", Vector([.. cells.Select(cell => (double)cell.Across)])),
            ("indptr", Vector([.. starts.Select(start => (double)start)])),
            ("format", [.. Header("|S3", "()", byColumn: false), .. Encoding.ASCII.GetBytes(format)]),
            ("shape", Vector(6, 3)),
            ("data", Vector([.. cells.Select(cell => cell.Value)]))
        );
        using var folder = new Folder().With("P.npz", matrix).With("C.npy", model.Costs).With("pi.npy", model.Policy);
        (string, string)[] tables = [("costs", folder["C.npy"]), ("policy", folder["pi.npy"])];
        Refused(() => Distance(folder["P.npz"], tables), "--axes action,state,next_state");
        Near(model.Distance, Distance(folder["P.npz"], [.. tables, ("axes", Orders[0])]));
    }

    [Theory]
    [InlineData("state,action", "cannot be state × action")]
    [InlineData("state,acton,next_state", "'acton'")]
    [InlineData("start=state", "no table of that name")]
    [InlineData("state,action,next_state", "are 2 × 3 × 3")]
    [InlineData("rewards=action,state", "3 states and 2 actions")]
    public void Axes_that_do_not_fit_are_refused(string axes, string mention)
    {
        using var folder = new Folder().With("m.npz", ImportTests.Forest);
        Refused(() => Distance(folder["m.npz"], ("axes", axes)), mention);
    }

    private static double Distance(string path, params (string Key, string Value)[] settings) =>
        Proven(ProblemFile.Read(path, settings.Append(("discount", "0.8")).ToDictionary()).NearestCosts());

    /// <summary>Each entry is listed as two halves, and the last place first.</summary>
    private static (string, byte[])[] Sparse(int[] shape, Func<int[], double> number)
    {
        List<int[]> places = [];
        Npy(shape, at =>
        {
            if (number(at) != 0)
                places.InsertRange(0, [at, at]);
            return 0;
        });
        return
        [
            ("P.coords", Npy([shape.Length, places.Count], at => places[at[1]][at[0]], "<i8")),
            ("P.data", Vector([.. places.Select(at => number(at) / 2)])),
            ("P.shape", Npy([shape.Length], at => shape[at[0]], "<i8")),
        ];
    }

    private sealed class Model(Random random, int periods, int states, int actions, bool movesChange = true)
    {
        private readonly int[] draws =
        [
            .. Enumerable.Range(0, 4 * periods * states * actions).Select(_ => random.Next(60)),
        ];

        public int States => states;

        public int Actions => actions;

        public byte[] Costs => Npy([periods, states, actions], at => Cost(at[0], at[1], at[2]));

        public byte[] Policy => Npy([periods, states], at => Taken(at[0], at[1]), "<i8");

        public double Distance =>
            Proven(
                DecisionProcess
                    .Create(0.8, periods, 1, Describe)
                    .NearestCosts((period, state) => $"{Taken(Math.Min(period, periods) - 1, state[0] - '0')}")
            );

        public int Size(string axis) =>
            axis switch
            {
                "period" => periods,
                "action" => actions,
                _ => states,
            };

        public double Chance(int period, int state, int action, int next)
        {
            var when = movesChange ? period : 0;
            var first = Draw(0, when, state, action) % states == next ? 0.25 : 0;
            return first + (Draw(1, when, state, action) % states == next ? 0.75 : 0);
        }

        private double Cost(int period, int state, int action) => 1 + Draw(2, period, state, action);

        private int Taken(int period, int state) => Draw(3, period, state, 0) % actions;

        private int Draw(int kind, int period, int state, int action) =>
            draws[(((((kind * periods) + period) * states) + state) * actions) + action];

        private void Describe(int period, Choices choices)
        {
            for (var choice = 0; choice < states * actions; choice++)
            {
                var (state, action) = Math.DivRem(choice, actions);
                var moves = Enumerable
                    .Range(0, states)
                    .Select(next => ($"{next}", Chance(period - 1, state, action, next)));
                choices.Add($"{state}", $"{action}", Cost(period - 1, state, action), moves);
            }
        }
    }
}
