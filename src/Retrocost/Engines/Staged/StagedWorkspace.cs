using Retrocost.Algebra;

namespace Retrocost.Engines.Staged;

/// <summary>What all the parts of one solve work on, and work with.</summary>
internal sealed record StagedWorkspace(
    Iterate Point,
    StagedMatrix Matrix,
    DenseKernels Kernels,
    Workspace Memory,
    WorkerPool WorkerPool
);
