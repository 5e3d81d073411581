using Retrocost.Common;
using Retrocost.Models.Programs;

namespace Retrocost.Formats.Programs;

/// <summary>Keeps a model's integer columns, relaxes them, or refuses them in a staged model.</summary>
internal static class Integrality
{
    private const string Relaxed =
        "the integer model is relaxed to a linear one. Costs that make the plan optimal for the relaxation do so for "
        + "the integer model too, if the plan is whole, but a smaller change may be enough there: the lower bound "
        + "holds for the relaxation alone.";

    /// <summary>Relaxes the program if asked to, and says whether that changed it.</summary>
    public static bool Settle(FlatProgram program, bool relax, bool isStaged, Diagnostics diagnostics)
    {
        if (program.Columns.Find(column => column.IsInteger) is not { } first)
            return false;
        if (isStaged && !relax)
            throw new InputException(program.File, first.Line, NotWithoutEnd(first));
        if (!relax)
            return false;

        diagnostics.Warn("relaxed", program.File, first.Line, Relaxed);
        program.Columns.ForEach(column => column.IsInteger = false);
        return true;
    }

    private static string NotWithoutEnd(FlatColumn first) =>
        $"the model has integer columns, such as {Words.Quote(first.Name)}, which a staged program cannot have. "
        + "Give --relax to use its linear relaxation, or leave out the discount to solve it as a finite program.";
}
