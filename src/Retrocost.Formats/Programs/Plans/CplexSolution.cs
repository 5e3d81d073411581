using System.Xml;

namespace Retrocost.Formats.Programs.Plans;

/// <summary>The XML that CPLEX writes. Of several solutions, the first is read.</summary>
internal static class CplexSolution
{
    private const int Digits = 15;
    private const int MostLevels = 16;

    public static Solution Read(SolutionText text, int first)
    {
        var solution = new Solution(Digits, Feasibility.Coarse);
        try
        {
            using var source = new StringReader(string.Join('\n', text.Lines).TrimStart());
            using var xml = XmlReader.Create(source, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
            while (xml.Read() && xml is not { NodeType: XmlNodeType.EndElement, Name: "variables" })
                ReadNode(xml, text, first + ((IXmlLineInfo)xml).LineNumber - 1, solution);
        }
        catch (XmlException exception)
        {
            var at = first + exception.LineNumber - 1;
            throw text.Error(at, $"this is not a whole CPLEX solution: {exception.Message}");
        }

        if (solution.Values.Count == 0)
            throw text.Error(first, "this XML file has no variables, as a CPLEX solution would.");
        return solution;
    }

    /// <summary>
    /// Level 2 lists the integer columns, and 4 those that are not 0. A MIP start is at 2 by default.
    /// </summary>
    private static void ReadWriteLevel(XmlReader header, Solution solution)
    {
        var isStart = header.GetAttribute("MIPStartEffortLevel") is not null;
        var level = header.GetAttribute("writeLevel") ?? (isStart ? "2" : "1");
        solution.OmitsContinuous = level is "2" or "4";
        solution.OmitsIntegers = level is "2";
    }

    private static void ReadNode(XmlReader xml, SolutionText text, int at, Solution solution)
    {
        if (xml.Depth > MostLevels)
            throw text.Error(
                at,
                $"this is nested deeper than the limit of {MostLevels} levels, so it is no CPLEX solution."
            );
        if (xml.NodeType != XmlNodeType.Element)
            return;

        var name = xml.GetAttribute("name") ?? "";
        switch (xml.Name)
        {
            case "header":
                text.RequireSolved(at, xml.GetAttribute("solutionStatusString") ?? "");
                ReadWriteLevel(xml, solution);
                break;
            case "constraint":
                SolutionText.AddDual(solution.Prices, at, name, xml.GetAttribute("dual"));
                break;
            case "variable":
                solution.Values.Add(text.Value(at, name, xml.GetAttribute("value")));
                SolutionText.AddDual(solution.ReducedCosts, at, name, xml.GetAttribute("reducedCost"));
                break;
        }
    }
}
