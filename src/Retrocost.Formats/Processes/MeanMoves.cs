using Retrocost.Algebra;
using Retrocost.Common;
using Retrocost.Models.Processes;

namespace Retrocost.Formats.Processes;

/// <summary>
/// The model whose probabilities and costs are the mean of those of several sampled ones, in one period.
/// </summary>
internal static class MeanMoves
{
    public static void RequireSameChoices(
        PeriodMoves[] samples,
        IReadOnlyList<string> models,
        ProcessNames names,
        string when
    )
    {
        for (var model = 1; model < samples.Length; model++)
        {
            RequireAllOf(0, model);
            RequireAllOf(model, 0);
        }

        void RequireAllOf(int model, int other)
        {
            var moves = samples[model].Moves;
            for (var choice = 0; choice < moves.Count; choice++)
            {
                if (samples[other].Moves.Find(moves.StateOf(choice), moves.Action[choice]) >= 0)
                    continue;
                throw new InputException(
                    moves.File,
                    moves.LineOf(choice),
                    $"the model {Words.Quote(models[model])} has "
                        + $"{names.Describe(moves.StateOf(choice), moves.Action[choice])}"
                        + $"{when}, but the model {Words.Quote(models[other])} has not. "
                        + "Give every model the same states and actions, or pick one with --outcome."
                );
            }
        }
    }

    /// <param name="samples">Models with the same choices.</param>
    public static PeriodMoves Of(PeriodMoves[] samples)
    {
        var first = samples[0].Moves;
        var hasDone = Array.Exists(samples, sample => sample.Moves.Done is not null);
        var moves = new Moves(Arrays.Of(first.Count, first.StateOf), first.Action, Mean(samples, own => own.Next))
        {
            Done = hasDone ? Mean(samples, own => own.Done) : null,
            File = first.File,
            Lines = first.Lines,
        };
        return new(moves, samples[0].Costs is null ? null : Arrays.Of(first.Count, choice => MeanCost(samples, choice)))
        {
            Impossible = samples[0].Impossible,
            Samples = Array.ConvertAll(samples, sample => new CostedMoves(sample.Moves, sample.Costs)),
        };
    }

    private static double MeanCost(PeriodMoves[] samples, int choice)
    {
        var mean = new WeightedMean();
        foreach (var sample in samples)
            mean.Add(sample.Costs![choice], 1);
        return mean.Value;
    }

    private static SparseColumns Mean(PeriodMoves[] samples, Func<Moves, SparseColumns?> part)
    {
        var parts = samples.Select(sample => part(sample.Moves)).OfType<SparseColumns>().ToList();
        var sum = new SparseColumns.Builder();
        for (var choice = 0; choice < parts[0].Columns; choice++)
        {
            foreach (var own in parts)
                sum.AddColumn(own, choice, 1);
            sum.EndColumn();
        }

        var mean = sum.Build();
        for (var k = 0; k < mean.Entries; k++)
            mean.Value[k] /= samples.Length;
        return mean;
    }
}

/// <summary>The mean of costs weighted by their probabilities. That of equal costs is exactly that cost.</summary>
internal struct WeightedMean
{
    public double Value { get; private set; }

    public double Weight { get; private set; }

    public void Add(double cost, double weight)
    {
        if (Weight == 0)
        {
            Value = cost;
        }
        else if (weight > 0 && cost != Value)
        {
            var share = weight / (Weight + weight);
            Value = double.IsFinite(Value + cost) ? Value + ((cost - Value) * share) : Value + cost;
        }

        Weight += weight;
    }
}
