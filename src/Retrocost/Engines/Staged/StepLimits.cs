using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Engines.Staged;

/// <summary>
/// How far a direction can be followed, and what it does to the sum of slack × dual / barrier weight.
/// </summary>
/// <param name="Primal">The reciprocal of the longest step that keeps the slacks positive.</param>
/// <param name="Dual">The same for the duals.</param>
/// <param name="PerPrimal">The change in the sum per unit of primal step.</param>
/// <param name="PerDual">The change per unit of dual step.</param>
/// <param name="PerBoth">The change per unit of their product.</param>
internal readonly record struct StepLimits(double Primal, double Dual, double PerPrimal, double PerDual, double PerBoth)
{
    /// <summary>The change in the sum for these shares of the step.</summary>
    public double Change(double primal, double dual) =>
        (primal * PerPrimal) + (dual * PerDual) + (primal * dual * PerBoth);

    [MethodImpl(Hot.Inline)]
    public static StepLimits operator +(StepLimits a, StepLimits b) =>
        new(
            Math.Max(a.Primal, b.Primal),
            Math.Max(a.Dual, b.Dual),
            a.PerPrimal + b.PerPrimal,
            a.PerDual + b.PerDual,
            a.PerBoth + b.PerBoth
        );
}

/// <summary>
/// The shares of a step to take, and the least that a product slack × dual / barrier weight may fall to.
/// </summary>
internal readonly record struct Stride(double Primal, double Dual, double Floor);

/// <summary><see cref="StepLimits"/> while they are gathered, lane by lane.</summary>
internal struct StepMeter
{
    public Vector<double> Primal;
    public Vector<double> Dual;
    public Vector<double> PerPrimal;
    public Vector<double> PerDual;
    public Vector<double> PerBoth;

    [MethodImpl(Hot.Inline)]
    public static StepMeter After(in StepLimits known) => new() { Dual = Vector.Create(known.Dual) };

    [MethodImpl(Hot.Inline)]
    public static double Largest(Vector<double> lanes)
    {
        double largest = 0;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        return largest;
    }

    [MethodImpl(Hot.Inline)]
    public readonly StepLimits Read() =>
        new(Largest(Primal), Largest(Dual), Vector.Sum(PerPrimal), Vector.Sum(PerDual), Vector.Sum(PerBoth));
}
