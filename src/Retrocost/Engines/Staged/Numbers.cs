using System.Numerics;
using System.Runtime.CompilerServices;
using Retrocost.Algebra;

namespace Retrocost.Engines.Staged;

/// <summary>An array in a <see cref="Workspace"/>, padded to whole vectors, that can be read by number or by vector.</summary>
internal readonly unsafe struct Numbers(Workspace memory, int count)
{
    /// <summary>The padded length. One more strip follows it, which a dense kernel may read.</summary>
    public int Length { get; } = Strips.Pad(count);

    public double* Data { get; } = memory.Doubles(Strips.Pad(count) + Strips.Height);

    public Span<double> Span => new(Data, Length);

    public Vector<double>* Vectors => (Vector<double>*)Data;

    public ref double this[int index]
    {
        [MethodImpl(Hot.Inline)]
        get => ref Data[index];
    }

    /// <summary>The vectors that one half of a <see cref="Team"/> works on.</summary>
    [MethodImpl(Hot.Inline)]
    public (nint From, nint To) Half(int half)
    {
        nint middle = (Length / 2 & -Strips.Height) / Vector<double>.Count;
        return half == 0 ? (0, middle) : (middle, Length / Vector<double>.Count);
    }
}
