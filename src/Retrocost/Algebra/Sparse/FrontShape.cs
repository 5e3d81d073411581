namespace Retrocost.Algebra.Sparse;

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
