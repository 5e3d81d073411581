using Retrocost.Formats.Summaries;

namespace Retrocost.Formats.Report;

/// <summary>The sections of a report that show the changes, with the charts that suit the model.</summary>
internal sealed class ChangeSections(Digest digest, StateCharts? states, HtmlPage page, Plots plots)
{
    private const int MostSums = 200;

    private string Cost => digest.Problem.Wording.Nouns.Cost;

    /// <summary>The sums of the changes, and of the loss where some is allowed.</summary>
    public void WriteSums(Breakdown sums)
    {
        if (!digest.HasOwnFacets)
            page.Paragraph($"Of all that they can be summed by, the {sums.By} tells them apart best.", "note");
        if (sums.Tallies.Count <= MostSums)
            DrawSums(sums);
        page.Table(ChangeTables.OfSums(digest, sums, MostSums));
    }

    public void WriteOverview(int mostRows)
    {
        var variesOverTime = digest.Timeline.Periods > 1;
        var variesByCase = digest.Places.HasCases && digest.HasParameters;
        if (digest.Families.Count > 0)
            page.Section("families", "The changes by family", () =>
                page.Table(ChangeTables.OfFamilies(digest, mostRows))
            );
        if (variesOverTime && !digest.HasParameters)
            page.Section("decisions", "What changes", () => page.Table(ChangeTables.OfDecisions(digest, mostRows)));
        if (states is not null)
            page.Section("states", "The changes across the states", () => WriteStates(states));
        if (variesOverTime && !digest.HasParameters)
        {
            page.Section("map", $"The changes by {digest.Timeline.Labels.Noun} and decision", WriteMap);
            page.Section("series", $"Old against new {Cost} over time", WriteSeries);
        }
        else if (states is null && !variesOverTime && !variesByCase)
        {
            page.Section("bars", $"Old against new {Cost}", () => page.Chart("bars-chart"));
        }
    }

    /// <summary>The table of every change, which changes.js fills.</summary>
    public void WriteList() =>
        page.Markup(
            """
            <p class="controls">
            <label>Filter <input id="filter" type="search" placeholder="a name or a period"></label>
            <span id="count" class="note"></span>
            </p>
            <div class="scroll"><table id="table" class="grid wide"><thead></thead><tbody></tbody></table></div>
            <p class="controls"><button id="more" type="button">Show more</button></p>
            <noscript><p>The charts and this table need JavaScript. The same changes are in changes.csv.</p></noscript>
            """
        );

    private void DrawSums(Breakdown sums)
    {
        var tallies = sums.Tallies;
        var labels = tallies.ConvertAll(tally => string.Join(", ", tally.Levels));
        if (digest.AllowsLoss)
        {
            Series old = new($"under the old {Cost}s", tallies.Select(tally => tally.OldLoss), "old");
            Series left = new("under the new", tallies.Select(tally => tally.Loss));
            plots.Draw(new(PlotKind.Bars, sums.By, "loss", old, left) { Labels = labels });
            return;
        }

        Series rises = new("rises", tallies.Select(tally => tally.Changes.Sum(change => Math.Max(0, change))), "rise");
        Series falls = new("falls", tallies.Select(tally => tally.Changes.Sum(change => Math.Min(0, change))), "fall");
        plots.Draw(new(PlotKind.Bars, sums.By, $"changes in {Cost}, in all", rises, falls) { Labels = labels });
    }

    private void WriteStates(StateCharts charts)
    {
        page.Paragraph(charts.ChangesNote, "note");
        page.Chart("states-chart");
    }

    private void WriteMap()
    {
        page.Markup("<p id=\"map-note\" class=\"note\"></p>");
        page.Chart("map-chart");
    }

    private void WriteSeries()
    {
        page.Markup("<p class=\"controls\"><label>Decision <select id=\"pick\"></select></label></p>");
        page.Chart("series-chart");
    }
}
