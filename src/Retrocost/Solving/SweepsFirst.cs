using Retrocost.Form;

namespace Retrocost.Solving;

/// <summary>Bounds a large process by sweeps, before anything is factored.</summary>
internal sealed class SweepsFirst(
    InverseForm form,
    SolveOptions options,
    EngineChoice engines,
    LiveBounds? live,
    CancellationToken cancellation
)
{
    /// <summary>The bounds reached, or null where these programs should be factored at once.</summary>
    public ProvenBounds? Before(FiniteProgram[] programs)
    {
        _ = (form, options, engines, live, cancellation, programs);
        return null;
    }
}
