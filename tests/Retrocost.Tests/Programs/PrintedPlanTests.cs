using System.Diagnostics;
using System.Globalization;
using System.Text;
using Retrocost.Formats;

namespace Retrocost.Tests.Programs;

/// <summary>
/// A plan has one distance, whoever printed it and to how many digits, or else a warning says that it may not.
/// </summary>
public sealed class PrintedPlanTests : IDisposable
{
    private const string Knapsack = "Maximize\n 5 x + 4 y\nSubject To\n cap: 4 x + 3 y <= 17\nGenerals\n x y\nEnd\n";

    private const string Mill =
        "Maximize\n 9 sell - 2 make - 100 open\nSubject To\n a: sell - make <= 0\n b: make - 1000 open <= 0\n"
        + "Bounds\n sell <= 40\nBinary\n open\nEnd\n";

    private static readonly Func<string[], string[], string>[] Layouts =
    [
        (names, values) => "name,value\n" + Lines(names, values, (_, name, value) => $"{name},{value}"),
        (names, values) => "# Objective value = 0\n" + Lines(names, values, (_, name, value) => $"{name} {value}"),
        (names, values) => "objective value: 0\n" + Lines(names, values, (_, name, value) => $"{name} {value} (obj:0)"),
        (names, values) =>
            "Feasible solution - objective 0.0\n" + Lines(names, values, (k, name, value) => $"{k} {name} {value} 1.0"),
        (names, values) =>
            $"Model status\nOptimal\n\n# Columns {names.Length}\n"
            + Lines(names, values, (_, name, value) => $"{name} {value}"),
        (names, values) =>
            "<CPLEXSolution><variables>\n"
            + Lines(names, values, (_, name, value) => $"<variable name=\"{name}\" value=\"{value}\"/>")
            + "</variables></CPLEXSolution>\n",
        (names, values) =>
            "{\"SolutionInfo\": {\"Status\": 2}, \"Vars\": ["
            + string.Join(',', names.Zip(values, (name, value) => $"{{\"VarName\": \"{name}\", \"X\": \"{value}\"}}"))
            + "]}",
    ];

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_layout_of_a_vertex_gives_its_distance() => ForSeeds(6, seed =>
        {
            var (names, vertex, distance) = RandomVertex(new Random(seed));
            foreach (var (k, layout) in Layouts.Index())
            {
                // A table may have any precision. A solver prints at least its usual digits.
                int[] precisions = k == 0 ? [6, 7, 8, 10, 12, 17] : [15];
                foreach (var digits in precisions)
                {
                    var printed = Array.ConvertAll(vertex, value =>
                        value.ToString($"G{digits}", CultureInfo.InvariantCulture)
                    );
                    folder.With("plan.txt", layout(names, printed));
                    HasDistanceOrWarns(distance);
                }
            }
        });

    [SkippableTheory]
    [InlineData("glpsol", "--lp other.lp -o plan.txt")]
    [InlineData("glpsol", "--lp other.lp -w plan.txt")]
    [InlineData("glpsol", "--lp other.lp --interior -o plan.txt")]
    [InlineData("glpsol", "--lp other.lp --interior -w plan.txt")]
    [InlineData("cbc", "other.lp solve solu plan.txt")]
    public void Each_solver_s_own_file_of_a_vertex_gives_its_distance(string solver, string arguments)
    {
        var start = new ProcessStartInfo(Installed(solver), arguments)
        {
            RedirectStandardOutput = true,
            WorkingDirectory = folder.Path,
        };
        ForSeeds(6, seed =>
        {
            var (_, _, distance) = RandomVertex(new Random(seed));
            using var process = Process.Start(start);
            process.StandardOutput.ReadToEnd();
            HasDistanceOrWarns(distance);
        });
    }

    [Fact]
    public void Limits_count_as_tight_only_if_one_point_makes_them_all_so() => ForSeeds(10, seed =>
        {
            // The output lies between two shares of the capacity, and within the rounding of both.
            var random = new Random(seed);
            var capacity = random.Next(7, 12);
            var output = Printed(0.85 * capacity);
            folder.With(
                "model.lp",
                "Minimize\n 100 cap + 2 gen + 50 buy\nSubject To\n demand: gen + buy = 20\n"
                    + " most: gen - 0.9 cap <= 0\n least: gen - 0.8 cap >= 0\nEnd\n"
            );
            var rounding = Printed(0.03 * capacity);
            folder.With(
                "plan.txt",
                $"name,value,rounding\ncap,{capacity},{rounding}\ngen,{output},{rounding}\n"
                    + $"buy,{Printed(20 - (0.85 * capacity))},{rounding}\n"
            );
            var problem = Read();
            Assert.False(problem.Forward().PolicyIsOptimal);
            Assert.True(Proven(problem.NearestCosts()) > 1);
            Assert.Contains(problem.CodedWarnings, warning => warning.Code == "close-call");
        });

    [Theory]
    [InlineData("plan.mst", "# MIP start\nopen 1\n")]
    [InlineData("plan.mst", "open 1\n")]
    [InlineData(
        "plan.txt",
        "<CPLEXSolution><header writeLevel=\"2\"/>"
            + "<variables><variable name=\"open\" value=\"1\"/></variables></CPLEXSolution>"
    )]
    public void A_MIP_start_is_completed_and_said_to_be(string name, string text)
    {
        folder.With("model.lp", Mill).With(name, text);
        var problem = Read(name);
        Mentions(problem.Warnings[0], "MIP start");
        Near(180, problem.Forward().GivenObjective);
    }

    [Theory]
    [InlineData("{\"SolutionInfo\": {\"Status\": 3, \"SolCount\": 0}}", "no plan")]
    [InlineData("{\"SolutionInfo\": {\"Status\": 2}, \"Vars\": [{\"VTag\": [\"t\"], \"X\": 4}]}", "VarName")]
    [InlineData("{\"SolutionInfo\": {\"Status\": 2}, \"Vars\": [{\"VarName\": \"x\",", "cut short")]
    [InlineData("{\"x\": 4}", "SolutionInfo")]
    [InlineData("<CPLEXSolution><header solutionStatusString=\"integer infeasible\"/></CPLEXSolution>", "no plan")]
    public void A_file_with_no_plan_is_refused_with_its_cause(string text, string cause)
    {
        folder.With("model.lp", Knapsack).With("plan.txt", text);
        Refused(() => Read(), "plan.txt", cause);
    }

    private static string Printed(double value) => value.ToString("G10", CultureInfo.InvariantCulture);

    private static string Lines(string[] names, string[] values, Func<int, string, string, string> line) =>
        string.Concat(names.Select((name, k) => line(k, name, values[k]) + "\n"));

    private static string Sum(IEnumerable<int> coefficients) =>
        string.Concat(coefficients.Select((coefficient, j) => $" + {coefficient} x{j}"));

    private Problem Read(string plan = "plan.txt") =>
        ProblemFile.Read(folder["model.lp"], new Dictionary<string, string> { ["plan"] = folder[plan] });

    private void HasDistanceOrWarns(double distance)
    {
        var answer = Read().NearestCosts();
        if (!answer.CodedWarnings.Any(warning => warning.Code == "close-call"))
            Near(distance, Proven(answer), share: 1e-5);
    }

    /// <summary>
    /// Writes a packing program, and the same with other profits. The plan is the other one's optimum. One more row
    /// has very little slack there, which no rounding may close.
    /// </summary>
    private (string[] Names, double[] Values, double Distance) RandomVertex(Random random)
    {
        var rows = new StringBuilder("Subject To\n");
        for (var i = 0; i < 5; i++)
            rows.Append(CultureInfo.InvariantCulture, $" r{i}:{Sum(Draw(random))} <= {random.Next(5000, 9000)}\n");
        var other = $"Maximize\n{Sum(Draw(random))}\n";
        var best = ProblemFile.Read(folder.With("other.lp", $"{other}{rows}End\n")["other.lp"]).Forward().Plan;
        double[] vertex = [.. best.Select(column => column.Value)];

        var near = Draw(random);
        var level = near.Zip(vertex, (coefficient, value) => coefficient * value).Sum();
        rows.Append(
            CultureInfo.InvariantCulture,
            $" near:{Sum(near)} <= {level * (1 + Math.Pow(10, -random.Next(4, 8)) * 3):R}\n"
        );
        folder.With("other.lp", $"{other}{rows}End\n").With("model.lp", $"Maximize\n{Sum(Draw(random))}\n{rows}End\n");

        string[] names = [.. best.Select(column => column.Name)];
        var exact = Array.ConvertAll(vertex, value => value.ToString("R", CultureInfo.InvariantCulture));
        folder.With("plan.txt", "name,value,rounding\n" + Lines(names, exact, (_, name, value) => $"{name},{value},0"));
        return (names, vertex, Proven(Read().NearestCosts()));

        static int[] Draw(Random random) => [.. Enumerable.Range(0, 6).Select(_ => random.Next(1, 98))];
    }
}
