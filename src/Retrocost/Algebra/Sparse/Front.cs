using System.Numerics;
using System.Runtime.CompilerServices;

namespace Retrocost.Algebra.Sparse;

/// <summary>A supernode's numbers, and where they lie.</summary>
internal sealed unsafe class Front(FrontShape shape, double* stored)
{
    public FrontShape Shape { get; } = shape;

    /// <summary>Its columns of the factor: the triangle on the diagonal, and the rectangle below that.</summary>
    public Strips Triangle { get; } = Strips.Triangle(stored, shape.OwnStrips);

    public Strips Below { get; } =
        new(stored + Strips.TriangleLength(shape.OwnStrips), shape.BelowStrips, Strips.PadColumns(shape.Own));

    /// <summary>For each row of the front that is not padding, its place in the caller's vectors.</summary>
    public required int* Rows { get; init; }

    /// <summary>For each row below, its row in the parent's front.</summary>
    public required int* RowsInParent { get; init; }

    /// <summary>The front's part of a right side or a solution.</summary>
    public required double* Side { get; init; }

    /// <summary>
    /// What the front and its subtree add to the matrix's diagonal, which pivots are measured against.
    /// </summary>
    public required double* Diagonal { get; init; }

    /// <summary>
    /// The whole triangle, while it is assembled and factored and until its parent has taken the rest.
    /// </summary>
    public Strips Whole { get; set; }

    /// <summary>What is left of the rows below, once its own are eliminated.</summary>
    public Strips Rest
    {
        [MethodImpl(Hot.Inline)]
        get => Whole.Corner(Shape.OwnStrips, Shape.BelowStrips);
    }

    /// <summary>Adds the entries for the rows below in one of its vectors to the same vector of its parent.</summary>
    [MethodImpl(Hot.Inline)]
    public void HandUp(double* own, double* parents)
    {
        var below = own + Shape.BelowStart;
        var rows = RowsInParent;
        for (nint k = 0, end = Shape.Below; k < end; k++)
        {
            parents[rows[k]] += below[k];
        }
    }

    /// <summary>Adds some strips of <see cref="Rest"/> to the parent's front.</summary>
    [MethodImpl(Hot.Inline)]
    public void AddRestTo(Front parent, int firstStrip, int endStrip, DenseKernels kernels)
    {
        var endRow = Math.Min(endStrip * Strips.Height, Shape.Below);
        kernels.AddSpread(Rest, firstStrip * Strips.Height, endRow, RowsInParent, parent.Whole.Data);
    }

    /// <summary>Copies its own columns from <see cref="Whole"/> to the factor.</summary>
    [MethodImpl(Hot.Loop)]
    public void Store()
    {
        var whole = Whole;
        if (whole.Data == Triangle.Data)
        {
            return;
        }

        Copy(whole.Data, Triangle.Data, Triangle.Length);
        for (var strip = 0; strip < Below.Count; strip++)
        {
            Copy(whole.Strip(Triangle.Count + strip), Below.Strip(strip), Below.Columns * Strips.Height);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void Copy(double* from, double* to, long count)
    {
        for (long k = 0; k < count; k += Vector<double>.Count)
        {
            *(Vector<double>*)(to + k) = *(Vector<double>*)(from + k);
        }
    }
}

/// <summary>
/// The dense triangle in which a supernode is factored: its own rows and then those below them, each padded to strips.
/// </summary>
internal readonly record struct FrontShape(int Own, int Below)
{
    /// <summary>Storing an entry of a factor and solving with it takes as long as so many operations.</summary>
    public const double PerStoredEntry = 40;

    // The same for clearing an entry and adding it to another front, and for setting a front up.
    private const double PerFrontEntry = 20;
    private const double PerFront = 12_000;

    public int OwnStrips => Strips.Covering(Own);

    public int BelowStrips => Strips.Covering(Below);

    /// <summary>Where the rows below begin.</summary>
    public int BelowStart => Strips.Pad(Own);

    public int Rows => Strips.Pad(Own) + Strips.Pad(Below);

    public long Length => Strips.TriangleLength(OwnStrips + BelowStrips);

    /// <summary>The numbers that stay as part of the factor.</summary>
    public long StoredLength => Strips.TriangleLength(OwnStrips) + ((long)Strips.PadColumns(Own) * Strips.Pad(Below));

    /// <summary>The time that it adds to an iteration, in operations of the dense kernels.</summary>
    public double Work
    {
        get
        {
            double own = Strips.PadColumns(Own);
            double below = Strips.Pad(Below);
            var operations = own * ((own * own / 3) + (own * below) + (below * below));
            return operations + (PerFrontEntry * Length) + (PerStoredEntry * StoredLength) + PerFront;
        }
    }
}
