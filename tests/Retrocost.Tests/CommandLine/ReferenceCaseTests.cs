namespace Retrocost.Tests.CommandLine;

/// <summary>Runs the cases in tests/reference, and those on public data where they lie beside the repository.</summary>
public sealed class ReferenceCaseTests
{
    // These are plain enough for the first engine that is chosen.
    private static readonly string[] PlainGroups = ["core", "lp", "controls", "files"];

    private static readonly string[] WholeGroups =
    [
        .. PlainGroups,
        "proofs",
        "ends",
        "incentives",
        "logs",
        "programs",
        "forms",
        "claims",
        "misreads",
        "inexact",
        "asking",
        "arrays",
        "estimates",
    ];

    private static readonly Dictionary<string, ReferenceCase> Own = ReferenceCase
        .In(Folder.Reference(""))
        .ToDictionary(known => known.Name);

    public static TheoryData<string> Names { get; } = [.. Own.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Holds(string name) => Check(Own[name]);

    [Fact]
    public void Every_group_has_cases_in_the_repository() =>
        Assert.Empty(WholeGroups.Except(Own.Values.Select(known => known.Group)));

    [SkippableFact]
    public void The_cases_on_public_data_hold()
    {
        var cases = ReferenceCase
            .In(Folder.Shared(""))
            .Where(known => WholeGroups.Contains(known.Group) && !Own.ContainsKey(known.Name))
            .ToDictionary(known => known.Name);
        Assert.NotEmpty(cases);
        Assert.All(cases.Keys, name => Check(cases[name]));
    }

    private static void Check(ReferenceCase known)
    {
        var outcome = known.Check();
        if (PlainGroups.Contains(known.Group))
            Assert.DoesNotContain("fell back", outcome.Error, StringComparison.Ordinal);
    }
}
