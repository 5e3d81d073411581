using Retrocost.Common;
using Retrocost.Formats.Text;

namespace Retrocost.Formats.Programs.ModelFiles;

/// <summary>Reads MPS, section by section.</summary>
internal sealed class MpsReader
{
    private readonly MpsLines lines;
    private readonly ProgramDraft draft;
    private readonly MpsMatrix matrix;
    private readonly MpsBounds bounds;
    private string section = "";

    private MpsReader(TextLines text, bool isFixed)
    {
        lines = new(text, isFixed);
        draft = new(text.Path);
        matrix = new(lines, draft);
        bounds = new(lines, draft);
    }

    /// <summary>Tries the free form, which names with spaces break, and then the fixed one.</summary>
    public static ProgramDraft Read(string path, ReadContext context)
    {
        try
        {
            return Read(path, isFixed: false, context);
        }
        catch (InputException free) when (free.Errors[0].Line > 0)
        {
            try
            {
                return Read(path, isFixed: true, context);
            }
            catch (InputException fixedForm) when (fixedForm.Errors[0].Line <= free.Errors[0].Line)
            {
                // The form that gets further is the one that the file is in.
                throw new InputException(free.Errors);
            }
        }
    }

    private static ProgramDraft Read(string path, bool isFixed, ReadContext context)
    {
        using var text = new TextLines(path, FileLimits.Model, context);
        return new MpsReader(text, isFixed).Read();
    }

    private ProgramDraft Read()
    {
        while (section != "ENDATA")
            ReadLine(lines.Next());

        ReadPastEnd();
        matrix.Finish();
        bounds.Finish();
        return draft;
    }

    /// <summary>COIN-OR puts a quadratic objective after the first ENDATA, as a file of its own.</summary>
    private void ReadPastEnd()
    {
        int? firstUnread = null;
        while (lines.NextOrEnd() is { } words)
        {
            if (words.Length == 0 || lines.Current[0] is '*' or '\u001A')
                continue;

            firstUnread ??= lines.Number;
            if (SectionBegunBy(words) is { } next)
                section = next;
            else
                RequireLinearSection();
        }

        if (firstUnread is { } line)
            draft.Warn("text-ignored", line, "the text after ENDATA is not read.");
    }

    /// <summary>Some tools write the heading of such a section although it is empty, which does no harm.</summary>
    private void RequireLinearSection()
    {
        if (NonlinearFeature(section) is { } feature)
            throw draft.NotLinear(feature, lines.Number);
    }

    private void ReadLine(string[] words)
    {
        if (words.Length == 0)
            return;

        if (lines.Current[0] == '*')
        {
            // PuLP states the sense in this comment alone.
            if (lines.Current.Equals("*SENSE:Maximize", StringComparison.OrdinalIgnoreCase))
                draft.Program.Maximise = true;
        }
        else if (SectionBegunBy(words) is { } next)
        {
            section = next;
            if (IsSetting(section) && words.Length > 1)
                ReadData(words[1..]);
        }
        else
        {
            RequireLinearSection();
            ReadData(IsSetting(section) ? words : lines.Fields(words));
        }
    }

    /// <summary>These sections hold one word, which may stand on the line of their heading.</summary>
    private static bool IsSetting(string section) => section is "OBJSENSE" or "OBJNAME";

    private string? SectionBegunBy(string[] words)
    {
        if (char.IsWhiteSpace(lines.Current[0]) && words.Length > 1)
            return null;

        var word = words[0].ToUpperInvariant();
        if (words.Length > 2 && word is not ("NAME" or "CSECTION"))
            return null;
        if (NonlinearFeature(word) is not null)
            return word;

        return word switch
        {
            "OBJSENSE" or "OBJSENS" => "OBJSENSE",
            "OBJNAME" => word,
            "NAME" when section is "" or "OBJSENSE" or "OBJNAME" => word,
            "ROWS" or "LAZYCONS" or "USERCUTS" or "COLUMNS" when words.Length == 1 => word,
            "RHS" or "RANGES" or "BOUNDS" or "ENDATA" when words.Length == 1 => word,
            _ => null,
        };
    }

    private static string? NonlinearFeature(string section) =>
        section switch
        {
            "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX" => $"quadratic terms ({section})",
            "SOS" or "SETS" => "special ordered sets (SOS)",
            "INDICATORS" => "indicator constraints",
            "CSECTION" or "GENCONS" or "PWLOBJ" or "PWLCON" or "PWLNAM" =>
                $"conic, general or piecewise-linear constraints ({section})",
            _ => null,
        };

    private void ReadData(string[] fields)
    {
        var comment = Array.IndexOf(fields, "$");
        if (comment >= 2)
            fields = fields[..comment];

        switch (section)
        {
            case "OBJSENSE" when fields is [var word] && LpKeywords.Sense(word) is { } maximise:
                draft.Program.Maximise = maximise;
                break;
            case "OBJNAME" when fields is [var name]:
                matrix.NameObjective(name);
                break;
            case "ROWS" or "LAZYCONS" or "USERCUTS" when fields is [var type, var name]:
                matrix.ReadRow(type.ToUpperInvariant(), name);
                break;
            case "ROWS" when fields is ["N" or "n", _, _, _, _, _]: // Gurobi's priority, weight and two tolerances.
                throw draft.NotLinear("multiple objectives", lines.Number);
            case "COLUMNS" when IntegerMarker(fields) is { } marker:
                matrix.InIntegers = marker == "INTORG";
                break;
            case "COLUMNS" when fields.Contains("'MARKER'"):
                throw draft.NotLinear("special ordered sets (SOS)", lines.Number);
            case "COLUMNS" when fields.Length is 3 or 5:
                matrix.ReadEntries(fields);
                break;
            case "RHS" or "RANGES" when fields.Length is >= 2 and <= 5:
                matrix.ReadSides(section, fields);
                break;
            case "BOUNDS" when fields.Length is >= 2 and <= 4:
                bounds.Read(fields[0].ToUpperInvariant(), fields[1..]);
                break;
            default:
                throw OutOfPlace(fields);
        }
    }

    private static string? IntegerMarker(string[] fields)
    {
        var marker = fields is [_, "'MARKER'" or "MARKER", var last] ? last.Trim('\'') : null;
        return marker is "INTORG" or "INTEND" ? marker : null;
    }

    private InputException OutOfPlace(string[] fields) =>
        lines.Error(
            section is "" or "NAME" || fields.Length <= 1
                ? $"{Words.Quote(fields.FirstOrDefault())} is not a section of an MPS file, such as ROWS or COLUMNS."
                : $"a line of {section} cannot have {Words.Count(fields.Length, "field")}."
        );
}
