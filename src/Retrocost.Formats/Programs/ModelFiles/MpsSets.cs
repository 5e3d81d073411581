using Retrocost.Common;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>
/// A section of an MPS file may hold several named sets of values, of which the first is the model's.
/// </summary>
internal sealed class MpsSets(string section, ProgramDraft draft)
{
    private string? first;

    /// <summary>Whether the values of this set count. Those with no set's name do.</summary>
    public bool Uses(string name)
    {
        if (name.Length == 0)
            return true;

        first ??= name;
        if (name != first)
            draft.Warn("set-ignored", 0, $"{section} has several sets; only the first, {Words.Quote(first)}, is used.");
        return name == first;
    }
}
