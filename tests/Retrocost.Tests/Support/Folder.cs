using System.Runtime.CompilerServices;
using System.Text.Json;
using Retrocost.Cli;
using Retrocost.Formats;

namespace Retrocost.Tests.Support;

public sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public double Number(string field) => Json.GetProperty(field).GetDouble();

    public static Outcome Of(params string[] arguments) => Of(arguments, CancellationToken.None);

    public static Outcome Of(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter output = new(),
            error = new();
        return new(
            Commands.Run(arguments, new Terminal(output, error, isInteractive: false), cancellation),
            output.ToString(),
            error.ToString()
        );
    }
}

/// <summary>A scratch folder.</summary>
public sealed class Folder : IDisposable
{
    public const string Transitions =
        "state,action,next_state,probability\nyoung,wait,young,0.25\nyoung,wait,old,0.75\nyoung,cut,young,1\n"
        + "old,wait,young,0.25\nold,wait,old,0.75\nold,cut,young,1\n";
    public const string Costs = "state,action,cost\nyoung,wait,0\nyoung,cut,1.5\nold,wait,-4\nold,cut,-2\n";
    public const string Policy = "state,action\nyoung,wait\nold,cut\n";
    public const string Manifest =
        """{ "discount": 0.8, "transitions": "transitions.csv", "costs": "costs.csv", "policy": "policy.csv" }""";

    public string Path { get; } = Directory.CreateTempSubdirectory("retrocost-test-").FullName;

    public static string Repository { get; } = Root();

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>A small, clean decision process.</summary>
    public static Folder Woodland() =>
        new Folder()
            .With("problem.json", Manifest)
            .With("transitions.csv", Transitions)
            .With("costs.csv", Costs)
            .With("policy.csv", Policy);

    public static string Example(string name) => System.IO.Path.Combine(Repository, "examples", name);

    public static string Reference(string name) => System.IO.Path.Combine(Repository, "tests", "reference", name);

    /// <summary>
    /// A path in the reference material beside the repository. The test is skipped where that is absent.
    /// </summary>
    public static string Shared(string name)
    {
        var shared = System.IO.Path.GetFullPath(System.IO.Path.Combine(Repository, "..", "shared", name));
        Skip.IfNot(System.IO.Path.Exists(shared), "The reference material is not beside the repository.");
        return shared;
    }

    public Folder With(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name]));
        File.WriteAllText(this[name], text);
        return this;
    }

    public Folder With(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this;
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    public Folder Edit(string name, Func<string, string> change)
    {
        var (before, after) = (Read(name), change(Read(name)));
        Assert.NotEqual(before, after);
        return With(name, after);
    }

    public Problem Problem(params (string Key, string Value)[] settings) =>
        ProblemFile.Read(Path, settings.ToDictionary());

    public void Dispose() => Directory.Delete(Path, recursive: true);

    private static string Root([CallerFilePath] string source = "") =>
        System.IO.Path.GetFullPath(System.IO.Path.Combine(source, "..", "..", "..", ".."));
}
