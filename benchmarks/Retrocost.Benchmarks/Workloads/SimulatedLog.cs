using Retrocost.Formats;

namespace Retrocost.Benchmarks.Workloads;

/// <summary>
/// A random sparse process with random features, and a log of noisy decisions that is simulated in it.
/// </summary>
internal sealed record SimulatedLog(int States, int Parameters, int Rows) : Workload
{
    private const int Actions = 3;
    private const int NextStates = 5;
    private const int RowsPerUnit = 100;

    /// <summary>How many types of unit there are, each with its own value of every parameter.</summary>
    public int Types { get; init; } = 1;

    public override string Name => Types > 1 ? $"log-{Rows}-{Types}-types" : $"log-{Rows}";

    private IEnumerable<int> Choices => Enumerable.Range(0, States * Actions);

    protected override void Write(string folder)
    {
        Directory.CreateDirectory(folder);
        var random = new Random(1);
        int[][] next =
        [
            .. Choices.Select(_ => Enumerable.Range(0, NextStates).Select(_ => random.Next(States)).ToArray()),
        ];
        WriteModel(folder, next, random);

        // The log is drawn with the parameters at their true values, which the fit is then not given.
        const string Model = """ "discount": 0.95, "transitions": "transitions.csv", "features": "features.csv" """;
        var manifest = Path.Combine(folder, "problem.json");
        File.WriteAllText(manifest, $$"""{ {{Model}}, "parameters": "truth.csv", "noise": 1 }""");
        var first = ProblemFile.Read(folder);
        double[][] chances =
        [
            ChancesIn(first),
            .. Enumerable.Range(1, Types - 1).Select(_ => ChancesIn(Other(first, random))),
        ];
        File.WriteAllText(manifest, $$"""{ {{Model}}, "log": "log.csv" }""");
        WriteLog(folder, next, chances, random);
    }

    private static double[] ChancesIn(Problem problem) =>
        [.. problem.Forward().Plan.Select(choice => choice.Probability!.Value)];

    private static Problem Other(Problem first, Random random) =>
        first.Controls.Parameters!.Aggregate(first, (problem, parameter) =>
            problem.WithParameter(parameter.Name, parameter.Value + random.NextDouble() - 0.5)
        );

    private void WriteModel(string folder, int[][] next, Random random)
    {
        var names = Enumerable.Range(0, Parameters).Select(k => $"p{k}").ToList();
        using var truth = ProcessFiles.Table(folder, "truth", "parameter,value");
        names.ForEach(name => truth.WriteLine($"{name},{(2 * random.NextDouble()) - 1:0.00}"));

        using var transitions = ProcessFiles.Table(folder, "transitions", "state,action,next_state,probability");
        using var features = ProcessFiles.Table(folder, "features", $"state,action,{string.Join(',', names)}");
        foreach (var choice in Choices)
        {
            var place = $"{choice / Actions},{choice % Actions}";
            Array.ForEach(next[choice], state => transitions.WriteLine($"{place},{state},{1.0 / NextStates}"));
            features.WriteLine(place + string.Concat(names.Select(_ => $",{random.NextDouble():0.000}")));
        }
    }

    private void WriteLog(string folder, int[][] next, double[][] chancesByType, Random random)
    {
        using var log = ProcessFiles.Table(folder, "log", "unit,period,state,action");
        var state = 0;
        for (var row = 0; row < Rows; row++)
        {
            if (row % RowsPerUnit == 0)
                state = random.Next(States);
            var chances = chancesByType[row / RowsPerUnit % Types];
            var action = 0;
            for (
                var draw = random.NextDouble();
                action < Actions - 1 && draw >= chances[(state * Actions) + action];
                action++
            )
                draw -= chances[(state * Actions) + action];
            log.WriteLine($"{row / RowsPerUnit},{row % RowsPerUnit},{state},{action}");
            state = next[(state * Actions) + action][random.Next(NextStates)];
        }
    }
}
