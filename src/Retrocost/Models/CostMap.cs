using Retrocost.Algebra;
using Retrocost.Form;

namespace Retrocost.Models;

/// <summary>
/// What a column of the shared stage stands for. The user's number is the offset plus the unit times its value.
/// </summary>
/// <param name="Name">The state, column or parameter.</param>
/// <param name="Action">The action, if there is one.</param>
/// <param name="Offset">The number's old value, or 0 for a tied change.</param>
/// <param name="Unit">What the number gains for each unit of the column.</param>
/// <param name="Period">The one period whose cost it limits, or the shared period.</param>
internal sealed record SharedMeaning(
    string Name,
    string? Action,
    double Offset = 0,
    double Unit = 1,
    int Period = FiniteProgram.SharedPeriod
);

/// <summary>
/// Unknown changes θ that act in every period: the user's numbers move by Amounts × θ and in no other way.
/// Each has a column that carries its weight and limits; further columns of weight 0 carry limits on sums of them.
/// </summary>
internal abstract class CostMap
{
    /// <summary>How much each of a period's numbers moves with each unknown.</summary>
    public abstract SparseColumns Amounts(int period);

    /// <summary>See <see cref="InverseForm.Shared"/>.</summary>
    public abstract SharedPart Part(int? horizon);

    /// <summary>
    /// Weights for the frozen columns. They add nothing to the distance, and only tell the engine what size of
    /// multiplier to expect.
    /// </summary>
    public abstract double[] FrozenWeights(double[] own);

    public abstract SharedMeaning Meaning(int column);

    protected static SharedPart Part(
        SparseColumns matrix,
        double[] weight,
        double[] lower,
        double[] upper,
        PriceBox prices
    ) =>
        new(
            new Stage(
                [new Link(Link.Shared, matrix, 1)],
                new double[weight.Length],
                weight,
                lower,
                upper,
                new Position[weight.Length],
                0
            ),
            prices
        );
}
