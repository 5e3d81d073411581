using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>A finite number of about 32 digits: the nearest double, and the remainder that it leaves.</summary>
internal readonly record struct DoubleDouble(double Rounded, double Remainder)
{
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    public static DoubleDouble operator -(DoubleDouble a) => new(-a.Rounded, -a.Remainder);

    [MethodImpl(Hot.Inline)]
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        var sum = Sum(a.Rounded, b.Rounded);
        return Sum(sum.Rounded, sum.Remainder + (a.Remainder + b.Remainder));
    }

    [MethodImpl(Hot.Inline)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + (-b);

    [MethodImpl(Hot.Inline)]
    public static DoubleDouble operator *(DoubleDouble a, double b)
    {
        var product = a.Rounded * b;
        return Sum(product, Math.FusedMultiplyAdd(a.Rounded, b, -product) + (a.Remainder * b));
    }

    /// <summary>The exact sum of two doubles.</summary>
    [MethodImpl(Hot.Inline)]
    public static DoubleDouble Sum(double a, double b)
    {
        var sum = a + b;
        var fromB = sum - a;
        return new(sum, (a - (sum - fromB)) + (b - fromB));
    }

    /// <summary>One of a list of numbers, whose remainders may be absent.</summary>
    [MethodImpl(Hot.Inline)]
    public static DoubleDouble At(double[] rounded, double[]? remainders, int index) =>
        new(rounded[index], remainders is null ? 0 : remainders[index]);

    /// <summary>
    /// This plus a × b, for long sums. The errors gather in the remainder, so the sum must end with
    /// <see cref="Normalised"/>.
    /// </summary>
    [MethodImpl(Hot.Inline)]
    public DoubleDouble PlusProduct(DoubleDouble a, double b)
    {
        var product = a.Rounded * b;
        var lost = Math.FusedMultiplyAdd(a.Remainder, b, Math.FusedMultiplyAdd(a.Rounded, b, -product));
        var sum = Sum(Rounded, product);
        return new(sum.Rounded, Remainder + (sum.Remainder + lost));
    }

    [MethodImpl(Hot.Inline)]
    public DoubleDouble Normalised() => Sum(Rounded, Remainder);

    /// <summary>By how much this exceeds a limit, which may be infinite.</summary>
    [MethodImpl(Hot.Inline)]
    public double Beyond(double limit) => (Rounded - limit) + Remainder;

    public DoubleDouble Clamp(double least, double most)
    {
        if (Beyond(least) < 0)
            return least;
        return Beyond(most) > 0 ? most : this;
    }
}
