using Retrocost.Models.Processes;
using Retrocost.Models.Programs;

namespace Retrocost.Results;

/// <summary>Whether the new costs make every policy or plan equally good, which the old ones did not.</summary>
internal enum Flatness
{
    NotFlat,

    /// <summary>Flat, as any answer would be: no rival lost under the old costs, so all had to be levelled.</summary>
    Levelled,

    /// <summary>Flat, because the objective has been erased.</summary>
    Erased,
}

/// <summary>Recognises a flat answer.</summary>
internal static class FlatAnswers
{
    public static Flatness Judge(Attempt attempt, NewCosts? costs)
    {
        var problem = attempt.Problem;
        if (costs is not { Changed: > 0 } || problem.Timeline.IsEndless)
            return Flatness.NotFlat;

        var proof = attempt.Result.UpperProof!;
        if (!proof.Program.CoversAllTime || attempt.Losses?.New?.Loss > 0)
            return Flatness.NotFlat;

        var ties = new Ties(problem, costs);
        if (problem is ProcessProblem process)
            return ties.AllRivalsTie(proof) ? new FlatProcess(process, costs, ties).Judge() : Flatness.NotFlat;

        var program = new FlatProgramCheck((ProgramProblem)problem, costs, ties);
        return program.IsFlat(proof, maySolve: attempt.Result.Status != SolveStatus.Stopped)
            ? Flatness.Erased
            : Flatness.NotFlat;
    }
}
