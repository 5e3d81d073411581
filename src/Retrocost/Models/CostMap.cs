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

/// <summary>How a problem's costs may move: d = c + Fθ, with the weights, the limits and the order of θ.</summary>
/// <remarks>
/// Unknowns θ that act on several costs stand in the shared stage, where unknown k is column k and carries its weight
/// and limits. Further columns, of weight 0, limit sums of unknowns.
/// </remarks>
internal abstract class CostMap
{
    /// <summary>Whether there is a shared stage. Otherwise each cost is its own unknown.</summary>
    public virtual bool HasSharedUnknowns => true;

    /// <summary>How many shared unknowns there are, in a model that repeats or stops.</summary>
    public virtual int Count => Part(horizon: null).Prices.Count;

    /// <summary>Whether the distance is a sum over the changed costs, so that each has a share of it.</summary>
    public virtual bool MeasuresCosts => true;

    /// <summary>What the unknowns are to the user, as in "no lasting change will do".</summary>
    public virtual string Noun => "change";

    public static CostMap Of(PosedProblem problem)
    {
        if (problem.Controls.Parameters is not null)
            return new ParameterMap(problem);
        if (problem.Controls.TieOverTime || problem.HasConditionsOnChanges)
            return new TiedMap(problem);
        return new SingleCosts(problem);
    }

    /// <summary>F: how much each of a period's numbers moves with each shared unknown.</summary>
    public abstract SparseColumns Amounts(int period);

    /// <summary>See <see cref="InverseForm.Shared"/>.</summary>
    public abstract SharedPart Part(int? horizon);

    /// <summary>
    /// Weights for the frozen columns. They add nothing to the distance, and only tell the engine what size of
    /// multiplier to expect.
    /// </summary>
    public abstract double[] FrozenWeights(double[] own);

    public abstract SharedMeaning Meaning(int column);

    /// <summary>Says where a limit of a shared column comes from, if that is one setting.</summary>
    public virtual string? OriginOfLimit(int column, bool isUpper) => null;

    /// <summary>The value of each parameter at these unknowns. None, where costs do not move through any.</summary>
    public virtual double[] ParameterValues(ReadOnlySpan<double> unknowns) => [];

    /// <summary>Puts the map into a period's stage: its own costs are frozen, and move with the unknowns.</summary>
    /// <param name="stage">The stage as it would be if each cost moved alone.</param>
    /// <param name="period">Its period.</param>
    /// <param name="sign">What turns the user's numbers into costs.</param>
    public virtual Stage ApplyTo(Stage stage, int period, double sign) =>
        stage with
        {
            Links = [.. stage.Links, new Link(Link.Shared, Amounts(period), -sign)],
            Weight = FrozenWeights(stage.Weight),
            Lower = stage.Cost,
            Upper = stage.Cost,
        };

    /// <summary>Puts the weights of the unknowns into the form.</summary>
    public virtual InverseForm ApplyTo(InverseForm form) => form with { Shared = Part };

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

/// <summary>
/// F = I: each cost moves alone. Its own column then carries its weight and limits, and nothing is shared.
/// </summary>
internal sealed class SingleCosts(PosedProblem problem) : CostMap
{
    public override bool HasSharedUnknowns => false;

    public override SparseColumns Amounts(int period) => new(new int[problem.CostsAt(period).Count + 1], [], []);

    public override SharedPart Part(int? horizon) => Part(new([0], [], []), [], [], [], PriceBox.Within(0, 0));

    public override double[] FrozenWeights(double[] own) => own;

    public override SharedMeaning Meaning(int column) => throw new ArgumentOutOfRangeException(nameof(column));

    public override Stage ApplyTo(Stage stage, int period, double sign) => stage;

    public override InverseForm ApplyTo(InverseForm form) => problem.Weighting.ApplyTo(form);
}
