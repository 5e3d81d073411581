using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Retrocost.Tests.Manual;

/// <summary>
/// Runs the fenced blocks of a page, in order, in a scratch folder. A retrocost command in an sh block must exit with
/// 0, or as its comment says ("# exit code 1"). A csharp block is a program. A text block is all that the last of those
/// printed, with a line "..." wherever lines are left out. A fence that has a path after its language is a file.
/// </summary>
internal static class ManualPage
{
    private const string FromSource = "dotnet run --project src/Retrocost.Cli -- ";
    private const string Examples = "examples/";
    private const string Omission = "...";

    private static readonly string[] ImplicitUsings =
    [
        "System",
        "System.Collections.Generic",
        "System.IO",
        "System.Linq",
        "System.Threading",
    ];

    public static void Run(string page)
    {
        using var folder = new Folder();
        var before = Directory.GetCurrentDirectory();
        Directory.SetCurrentDirectory(folder.Path);
        try
        {
            RunBlocks(page, folder);
        }
        finally
        {
            Directory.SetCurrentDirectory(before);
        }
    }

    public static bool Shows(string shown, string printed)
    {
        var lines = Lines(shown).Select(line => line.Trim() == Omission ? @"(?:.*\n)*" : Regex.Escape(line) + @"\n");
        var text = string.Concat(Lines(printed).Select(line => line + '\n'));
        return Regex.IsMatch(text, $@"\A{string.Concat(lines)}\z");
    }

    public static string RunProgram(string source)
    {
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path));
        string[] sources =
        [
            string.Concat(ImplicitUsings.Select(name => $"global using {name};")),
            Regex.Replace(source, "(?m)^#:.*$", ""),
        ];
        using var image = new MemoryStream();
        var emitted = CSharpCompilation
            .Create($"Sample{Guid.NewGuid():N}", sources.Select(text => CSharpSyntaxTree.ParseText(text)), references)
            .Emit(image);
        Assert.True(emitted.Success, string.Join('\n', emitted.Diagnostics));
        var (console, culture) = (Console.Out, CultureInfo.CurrentCulture);
        using var output = new StringWriter();
        Console.SetOut(output);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            Assembly.Load(image.ToArray()).EntryPoint.Invoke(null, [Array.Empty<string>()]);
            return output.ToString().ReplaceLineEndings("\n");
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static void RunBlocks(string page, Folder folder)
    {
        var last = new Outcome(0, "", "");
        foreach (Match block in Regex.Matches(page, @"(?s)```(?<language>\S*) *(?<path>\S*)\n(?<body>.*?)```"))
        {
            var language = block.Groups["language"].Value;
            var body = block.Groups["body"].Value;
            if (block.Groups["path"].Value is { Length: > 0 } path)
                folder.With(path, body);
            else if (language == "csharp")
                last = new(0, RunProgram(body), "");
            else if (language == "sh")
                last = RunCommands(body) ?? last;
            else if (language == "text")
                Compare(body, last);
        }
    }

    private static Outcome RunCommands(string block)
    {
        Outcome last = null;
        foreach (var line in Lines(block.Replace("\\\n", " ").Replace(FromSource, "retrocost ")))
        {
            if (!line.StartsWith("retrocost ", StringComparison.Ordinal))
                continue;
            var stated = Regex.Match(line, "#.*exit code ([0-9])");
            var expected = stated.Success ? int.Parse(stated.Groups[1].Value, CultureInfo.InvariantCulture) : 0;
            last = Outcome.Of(Arguments(line.Split(" #")[0]));
            Assert.True(last.Code == expected, $"{line}: exit code {last.Code}. {last.Error}");
        }
        return last;
    }

    private static string[] Arguments(string command) =>
        [
            .. Regex
                .Matches(command, """ "(?<word>[^"]*)" | '(?<word>[^']*)' | (?<word>\S+) """.Replace(" ", ""))
                .Skip(1)
                .Select(match => match.Groups["word"].Value)
                .Select(word =>
                    word.StartsWith(Examples, StringComparison.Ordinal) ? Folder.Example(word[Examples.Length..]) : word
                ),
        ];

    /// <summary>A terminal mixes the two streams, so a block may hold whole lines of standard error too.</summary>
    private static void Compare(string block, Outcome outcome)
    {
        var lines = Lines(block).ToLookup(line => Regex.IsMatch(line, "^(warning|error): "));
        foreach (var complaint in lines[true])
            Assert.True(Lines(outcome.Error).Contains(complaint), $"Shown:\n{complaint}\nPrinted:\n{outcome.Error}");

        var shown = string.Join('\n', lines[false]);
        if (shown.Trim().Length > 0)
            Assert.True(Shows(shown, outcome.Output), $"Shown:\n{shown}\nPrinted:\n{outcome.Output}");
    }

    private static string[] Lines(string text) =>
        [.. WithoutTimes(text).Trim('\n').Split('\n').Select(line => line.TrimEnd())];

    private static string WithoutTimes(string text) => Regex.Replace(text, @"(?<=Solved in )[0-9.e-]+ m?s", "a time");
}
