namespace Retrocost.Form;

/// <summary>The best bounds on one program that have passed the exact checks.</summary>
internal sealed class ProvenBounds(FiniteProgram program)
{
    private double chargedLower;

    public FiniteProgram Program => program;

    /// <summary>Null until some prices lead to allowed costs.</summary>
    public ProvenCosts? Costs { get; set; }

    public double Upper => Costs?.Distance ?? double.PositiveInfinity;

    /// <summary>The upper bound, with whatever the tolerances let through charged to it.</summary>
    public double ChargedUpper => Costs?.ChargedDistance ?? double.PositiveInfinity;

    public double Lower { get; private set; }

    /// <summary>See <see cref="ProvenLower.Tolerated"/>.</summary>
    public double Tolerated { get; private set; }

    public LowerProof LowerProof
    {
        get => field ??= new(program, new double[program.Columns]);
        private set;
    }

    /// <summary>Whether the rows of <see cref="LowerProof"/> balance even where their multipliers are minute.</summary>
    public bool BalancesClosely { get; private set; } = true;

    /// <summary>Multipliers that prove that the program has no solution, if any were found.</summary>
    public LowerProof? Ray { get; set; }

    public double Gap => GapTo(ChargedUpper);

    /// <summary>What an engine's best prices and multipliers prove.</summary>
    public static ProvenBounds Of(BestBounds found)
    {
        var bounds = new ProvenBounds(found.Program);
        bounds.OfferMultipliers(found);
        bounds.OfferPrices(found);
        return bounds;
    }

    /// <summary>Checks an engine's best multipliers, and its ray if it has one.</summary>
    public void OfferMultipliers(BestBounds found)
    {
        var proof = new LowerProof(program, found.Multipliers);
        Offer(proof, proof.Bound(), found.Prices);
        Ray ??= found.Ray?.OfInfeasibility();
    }

    /// <summary>Keeps the costs that an engine's best prices lead to, if they hold and are nearer.</summary>
    public void OfferPrices(BestBounds found)
    {
        if (found.HasPrices && ProvenCosts.Of(found) is { Holds: true } costs && costs.ChargedDistance < ChargedUpper)
            Costs = costs;
    }

    /// <summary>The relative gap between the lower bound and any upper one.</summary>
    public double GapTo(double upper) => Tolerances.RelativeGap(chargedLower, upper);

    /// <summary>Keeps the multipliers if they prove more, or as much and more surely.</summary>
    /// <param name="proof">The multipliers.</param>
    /// <param name="bound">What they prove.</param>
    /// <param name="prices">Prices near the best, which say what a row that is not quite in balance is worth.</param>
    public void Offer(LowerProof proof, ProvenLower bound, double[] prices)
    {
        var charged = bound.ChargedAt(prices);
        var isSurer = bound.BalancesClosely && !BalancesClosely;
        var isLessSure = BalancesClosely && !bound.BalancesClosely && chargedLower > 0;
        var least = chargedLower;
        if (isSurer || isLessSure)
            least *= isSurer ? 1 - Tolerances.Precision : 1 + Tolerances.Precision;
        if (!bound.Balances || !(charged > least))
            return;

        chargedLower = charged;
        Lower = bound.Value;
        Tolerated = bound.Tolerated;
        LowerProof = proof;
        BalancesClosely = bound.BalancesClosely;
    }
}
