using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

/// <summary>Folders that format version 1 wrote must open, whole, for ever. Never regenerate them.</summary>
public sealed class StoredAnswerTests
{
    [Theory]
    [InlineData("preferences", 1.275449)]
    [InlineData("subsidy", 80008.18)]
    [InlineData("network", 69.94737)]
    [InlineData("bakery", 0.35)]
    public void Version_1_verifies_and_solves(string name, double distance)
    {
        var folder = Path.Combine(Folder.Repository, "tests", "stored", "version-1", name);
        Assert.Empty(AnswerFolder.Verify(folder));
        Assert.Equal(0, ProblemFile.Read(folder).NearestCosts().Distance);
        Near(distance, ProblemFile.Read(Path.Combine(folder, "input")).NearestCosts().Distance);
    }
}
