using Retrocost.Algebra;
using Retrocost.Inverse;

namespace Retrocost.Models;

/// <summary>
/// Unknown changes θ that act in every period: the user's numbers move by Amounts × θ and in no other way.
/// Each has a column that carries its weight and limits; further columns of weight 0 carry limits on sums of them.
/// </summary>
internal abstract class SharedUnknowns
{
    /// <summary>How much each of a period's numbers moves with each unknown.</summary>
    public abstract SparseColumns Amounts(int period);

    /// <summary>See <see cref="InverseForm.Shared"/>.</summary>
    public abstract SharedPart Part(int? horizon);

    /// <summary>Weights for the frozen columns. They add nothing to the distance, and only tell the engine what size of multiplier to expect.</summary>
    public abstract double[] FrozenWeights(double[] own);

    /// <summary>What a column of the shared stage stands for, and how its value turns into the user's number.</summary>
    public abstract (string Name, string? Action, double Offset, double Unit) Meaning(int column);

    protected static SharedPart Part(SparseColumns matrix, double[] weight, double[] lower, double[] upper, PriceBox prices) =>
        new(new Stage([new Link(Link.Shared, matrix, 1)], new double[weight.Length], weight, lower, upper, new Position[weight.Length], 0), prices);
}
