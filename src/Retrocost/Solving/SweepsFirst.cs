using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Bounds a large process by sweeps, before anything is factored.</summary>
internal static class SweepsFirst
{
    /// <summary>The bounds reached, or null where the factorisation should go first.</summary>
    public static ProvenBounds? Run(
        InverseForm form,
        SolveOptions options,
        EngineChoice engines,
        LiveBounds? live,
        CancellationToken cancellation
    ) => null;
}
