using Retrocost.Formats;
using Retrocost.Formats.Output;

namespace Retrocost.Tests.Files;

/// <summary>Whenever a run that saves is killed or fails, nothing is lost and the next run works.</summary>
public sealed class FolderTests : IDisposable
{
    private const string Result = "result.json";

    private readonly Folder folder = Folder.Woodland();

    [Fact]
    public void After_any_step_of_a_swap_in_place_the_folder_is_whole_or_no_result_and_can_be_replaced()
    {
        var old = folder.Problem().NearestCosts();
        var fresh = folder.Problem(("margin", "1")).NearestCosts();
        for (var taken = 0; ; taken++)
        {
            AnswerFolder.Write(old, folder["answer"]);
            AnswerFolder.Write(fresh, folder[$"draft{taken}"]);
            var steps = FolderSwap.StepsInPlace(folder[$"draft{taken}"], folder["answer"], Result);
            steps.Take(taken).ToList().ForEach(step => step());
            if (File.Exists(folder[$"answer/{Result}"]))
                Assert.Empty(AnswerFolder.Verify(folder["answer"]));
            OutputFolder.Check(folder["answer"], Result);
            if (taken == steps.Count)
                break;
        }

        Assert.Equal(1, ProblemFile.Read(folder["answer"]).Controls.Margin);
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_folder_and_no_draft()
    {
        Save("old");
        Refused(() => OutputFolder.Write(folder["answer"], Result, _ => throw new IOException("No space")), "No space");
        Assert.Equal("old", folder.Read($"answer/{Result}"));
        Assert.Empty(Drafts());
    }

    [Fact]
    public void A_file_that_appears_during_the_write_is_kept()
    {
        Save("old");
        Refused(
            () => OutputFolder.Write(folder["answer"], Result, _ => folder.With("answer/mine.txt", "notes")),
            "mine.txt"
        );
        Assert.Equal("notes", folder.Read("answer/mine.txt"));
    }

    [Fact]
    public void The_drafts_of_killed_runs_are_removed_and_those_of_live_ones_are_not()
    {
        Save("old");
        foreach (var place in new[] { folder.Path, folder["answer"] })
        {
            string left;
            using (var killed = new Draft(place, folder["answer"]))
                left = Path.GetDirectoryName(killed.Content);
            folder.With($"{left}/lock", "").With($"{left}/new/{Result}", "{");
        }

        folder.With(".retrocost-abcdefgh.xyz/costs.csv", "").With(".retrocost-notes/mine.txt", "");
        Directory.SetLastWriteTimeUtc(folder[".retrocost-abcdefgh.xyz"], new(2020, 1, 1));
        using var live = new Draft(folder.Path, folder["answer"]);
        Save("new");
        Assert.Equal([Path.GetDirectoryName(live.Content)], Drafts());
        Assert.True(File.Exists(folder[".retrocost-notes/mine.txt"]));
        Assert.Equal("new", folder.Read($"answer/{Result}"));
    }

    [Fact]
    public void A_limit_on_the_size_of_files_is_a_fault_of_the_place() =>
        Refused(
            () => OutputFolder.Write(folder["answer"], Result, _ => new ChecksumStream(new Limited()).Write([1])),
            "larger than this system"
        );

    public void Dispose() => folder.Dispose();

    private void Save(string text) =>
        OutputFolder.Write(folder["answer"], Result, create => create.Write(Result, text));

    private List<string> Drafts() =>
        [
            .. Directory
                .GetDirectories(folder.Path, "*", SearchOption.AllDirectories)
                .Where(path => Draft.IsDraft(Path.GetFileName(path))),
        ];

    /// <summary>Fails as a file does that passes the limit.</summary>
    private sealed class Limited : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new ArgumentOutOfRangeException(nameof(buffer));
    }
}
