using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Retrocost.Algebra;

/// <summary>One vector width, so that each kernel is written once and compiled for each.</summary>
internal unsafe interface ISimd<TVector>
    where TVector : unmanaged
{
    static abstract int Width { get; }
    static abstract TVector Broadcast(double value);
    static abstract TVector Add(TVector a, TVector b);
    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);
    static abstract double Sum(TVector a);

    /// <summary>The lanes that the indices name, under a mask. The indices hold the bits of integers.</summary>
    static abstract TVector Pick(TVector a, TVector indices, TVector mask);
}

internal readonly struct Simd512 : ISimd<Vector512<double>>
{
    public static int Width => 8;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static double Sum(Vector512<double> a) => Simd256.Sum(a.GetLower() + a.GetUpper());

    [MethodImpl(Hot.Inline)]
    public static Vector512<double> Pick(Vector512<double> a, Vector512<double> indices, Vector512<double> mask) =>
        Vector512.ShuffleNative(a, indices.AsInt64()) & mask;

    [MethodImpl(Hot.Inline)]
    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);
}

internal readonly struct Simd256 : ISimd<Vector256<double>>
{
    public static int Width => 4;

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    public static double Sum(Vector256<double> a) => Vector128.Sum(a.GetLower() + a.GetUpper());

    [MethodImpl(Hot.Inline)]
    public static Vector256<double> Pick(Vector256<double> a, Vector256<double> indices, Vector256<double> mask) =>
        Vector256.ShuffleNative(a, indices.AsInt64()) & mask;

    [MethodImpl(Hot.Inline)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);
}

internal readonly struct Simd128 : ISimd<Vector128<double>>
{
    public static int Width => 2;

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    public static double Sum(Vector128<double> a) => Vector128.Sum(a);

    [MethodImpl(Hot.Inline)]
    public static Vector128<double> Pick(Vector128<double> a, Vector128<double> indices, Vector128<double> mask) =>
        Vector128.ShuffleNative(a, indices.AsInt64()) & mask;

    [MethodImpl(Hot.Inline)]
    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);
}
