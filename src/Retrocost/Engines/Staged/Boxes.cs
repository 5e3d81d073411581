using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace Retrocost.Engines.Staged;

/// <summary>How far a direction can be followed, and what it does to the sum of slack × dual / pull.</summary>
/// <param name="Primal">The reciprocal of the longest step that keeps the slacks positive.</param>
/// <param name="Dual">The same for the duals.</param>
/// <param name="PerPrimal">The change in the sum per unit of primal step.</param>
/// <param name="PerDual">The change per unit of dual step.</param>
/// <param name="PerBoth">The change per unit of their product.</param>
internal readonly record struct StepLimits(double Primal, double Dual, double PerPrimal, double PerDual, double PerBoth)
{
    public static StepLimits operator +(StepLimits a, StepLimits b) =>
        new(Math.Max(a.Primal, b.Primal), Math.Max(a.Dual, b.Dual), a.PerPrimal + b.PerPrimal, a.PerDual + b.PerDual, a.PerBoth + b.PerBoth);
}

/// <summary>
/// Variables between two bounds, with the slacks and duals of both. A missing bound is a very distant one, so the
/// passes have no branches. Slacks are kept apart from the value, which would round them away.
/// </summary>
internal sealed unsafe class Boxes(Workspace memory, int count, Numbers pull)
{
    private const double Distant = 1e30, Narrowest = 1e-12;

    private readonly Numbers lowSlack = new(memory, count), highSlack = new(memory, count);
    private readonly Numbers lowDual = new(memory, count), highDual = new(memory, count);
    private readonly Numbers lowStep = new(memory, count), highStep = new(memory, count);

    public Numbers Value { get; } = new(memory, count);

    /// <summary>The coefficient in the objective.</summary>
    public Numbers Price { get; } = new(memory, count);

    /// <summary>1, or 0 for a variable that is held where it is.</summary>
    public Numbers Movable { get; } = new(memory, count);

    public Numbers Step { get; } = new(memory, count);

    /// <summary>Starts a variable inside its box, as near to <paramref name="wish"/> as is safe, with centred duals.</summary>
    [MethodImpl(Hot.Inline)]
    public void Start(int i, double lower, double upper, double wish, double price)
    {
        var inset = upper - lower < 2 ? (upper - lower) / 2 : 1;
        var value = wish < lower + inset ? lower + inset : wish > upper - inset ? upper - inset : wish;
        if (inset < Narrowest)
        {
            Hold(i, value);
            return;
        }

        (Value[i], Price[i], Movable[i]) = (value, price, 1);
        Centre(i, value - lower < Distant ? value - lower : Distant, upper - value < Distant ? upper - value : Distant);
    }

    [MethodImpl(Hot.Inline)]
    public void Hold(int i, double value)
    {
        (Value[i], Price[i], Movable[i]) = (value, 0, 0);
        Centre(i, Distant, Distant);
    }

    public void ForgetDirection()
    {
        Step.Span.Clear();
        lowStep.Span.Clear();
        highStep.Span.Clear();
    }

    /// <summary>Raises each product slack × dual to <paramref name="mu"/>, through whichever of the two is nearer to 0.</summary>
    public void BackOff(double mu)
    {
        for (var i = 0; i < Value.Length; i++)
        {
            var room = (lowSlack[i] + highSlack[i]) / 4;
            var move = EndsOnBound(i, out var toBound) && toBound != 0
                ? (toBound < 0 ? Inset(lowDual[i]) - lowSlack[i] : highSlack[i] - Inset(highDual[i]))
                : lowSlack[i] < highSlack[i] ? Math.Max(0, Inset(0) - lowSlack[i]) : Math.Min(0, highSlack[i] - Inset(0));
            Value[i] += move;
            Centre(i, lowSlack[i] + move, highSlack[i] - move, mu);

            double Inset(double dual) => Math.Min(room, mu / Math.Max(dual / pull[i], Math.Sqrt(mu)));
        }
    }

    /// <summary>Near the optimum: whether the variable ends on a bound, and how far it still has to go.</summary>
    [MethodImpl(Hot.Inline)]
    public bool EndsOnBound(int i, out double move)
    {
        bool low = lowSlack[i] * pull[i] < lowDual[i], high = highSlack[i] * pull[i] < highDual[i];
        move = low && (!high || lowDual[i] > highDual[i]) ? -lowSlack[i] : high ? highSlack[i] : 0;
        return low || high || Movable[i] == 0;
    }

    /// <summary>The barrier's second derivative.</summary>
    [MethodImpl(Hot.Inline)]
    public Lanes Curvature(nint k) => (lowDual.Vectors[k] / lowSlack.Vectors[k]) + (highDual.Vectors[k] / highSlack.Vectors[k]);

    /// <summary>
    /// Aims each slack × dual at target × pull, less <paramref name="correction"/> times the second-order term of the
    /// last direction, and returns the force that this and the objective put on the variable.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public Lanes Aim(nint k, double target, double correction)
    {
        Lanes goal = pull.Vectors[k] * target, step = Step.Vectors[k] * correction;
        var low = lowStep.Vectors[k] = (goal - (step * lowStep.Vectors[k])) / lowSlack.Vectors[k];
        var high = highStep.Vectors[k] = (goal + (step * highStep.Vectors[k])) / highSlack.Vectors[k];
        return low - high - Price.Vectors[k];
    }

    /// <summary>Finds the duals' steps from <see cref="Step"/>, after <see cref="Aim"/>.</summary>
    [MethodImpl(Hot.Loop)]
    public StepLimits FinishDirection(int half)
    {
        Lanes primal = default, dual = default, perPrimal = default, perDual = default, perBoth = default;
        for (var (k, end) = Value.Half(half); k < end; k++)
        {
            Lanes step = Step.Vectors[k], low = lowDual.Vectors[k], high = highDual.Vectors[k];
            Lanes toLow = step / lowSlack.Vectors[k], toHigh = step / highSlack.Vectors[k];
            var lowChange = lowStep.Vectors[k] -= low + (low * toLow);
            var highChange = highStep.Vectors[k] -= high - (high * toHigh);
            primal = Vector.MaxNative(primal, Vector.MaxNative(-toLow, toHigh));
            dual = Vector.MinNative(dual, Vector.MinNative(lowChange / low, highChange / high));
            var perPull = Lanes.One / pull.Vectors[k];
            perPrimal += step * (low - high) * perPull;
            perDual += ((lowSlack.Vectors[k] * lowChange) + (highSlack.Vectors[k] * highChange)) * perPull;
            perBoth += step * (lowChange - highChange) * perPull;
        }

        double primalLimit = 0, dualLimit = 0;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            (primalLimit, dualLimit) = (Math.Max(primalLimit, primal[lane]), Math.Max(dualLimit, -dual[lane]));
        }

        return new(primalLimit, dualLimit, Vector.Sum(perPrimal), Vector.Sum(perDual), Vector.Sum(perBoth));
    }

    /// <summary>Takes the step, and returns the sum of slack × dual / pull.</summary>
    [MethodImpl(Hot.Loop)]
    public double Advance(int half, double primal, double dual)
    {
        Lanes sum = default;
        for (var (k, end) = Value.Half(half); k < end; k++)
        {
            var step = Step.Vectors[k] * primal;
            Value.Vectors[k] += step;
            var low = (lowSlack.Vectors[k] += step) * (lowDual.Vectors[k] += lowStep.Vectors[k] * dual);
            var high = (highSlack.Vectors[k] -= step) * (highDual.Vectors[k] += highStep.Vectors[k] * dual);
            sum += (low + high) / pull.Vectors[k];
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(Hot.Inline)]
    private void Centre(int i, double toLower, double toUpper, double mu = 1)
    {
        (lowSlack[i], highSlack[i]) = (toLower, toUpper);
        (lowDual[i], highDual[i]) = (mu * pull[i] / toLower, mu * pull[i] / toUpper);
    }
}
