using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>How hot code is compiled.</summary>
internal static class Hot
{
    /// <summary>Fully optimised at the first call: a solve is often over before tiered compilation would catch up.</summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A register tile, which must have the registers to itself.</summary>
    public const MethodImplOptions Tile = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
