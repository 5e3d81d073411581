using System.Globalization;
using System.Text.Json;
using Microsoft.Playwright;
using Retrocost.Formats;

namespace Retrocost.Tests.CommandLine;

/// <summary>Opens reports in a real browser.</summary>
public sealed class ReportTests : IAsyncLifetime, IDisposable
{
    private readonly Folder folder = Folder.Woodland();
    private readonly List<string> complaints = [];
    private IPlaywright playwright;
    private IBrowser browser;

    [SkippableFact]
    public async Task Every_kind_of_answer_shows_the_numbers_of_its_result()
    {
        string[][] runs =
        [
            [Folder.Example("storage")],
            [Folder.Example("preferences")],
            [Folder.Example("network")],
            [Folder.Example("bakery")],
            [folder.Path, "--horizon", "5"],
            [folder.Path, "--max-relative-change", "0.01"],
            [folder.Path, "--time-limit", "0"],
            [folder["answer0"]],
        ];
        foreach (var (k, run) in runs.Index())
        {
            var result = Outcome.Of(["solve", .. run, "--json", "--out", folder[$"answer{k}"]]).Json;
            var page = await Open($"answer{k}");
            foreach (var field in new[] { "distance", "lowerBound", "changedCosts", "expectedChange" })
            {
                var (shown, stated) = (
                    await page.Locator($"#{field}").AllTextContentsAsync(),
                    result.GetProperty(field)
                );
                Assert.True(
                    shown.Count == 1 || stated.ValueKind == JsonValueKind.Null || stated.GetDouble() == 0,
                    $"{field} is missing."
                );
                Assert.All(shown, text =>
                    Near(stated.GetDouble(), double.Parse(text, CultureInfo.InvariantCulture), 1e-6)
                );
            }

            Assert.Equal(
                result.GetProperty("changedCosts").GetInt32(),
                await page.Locator("#table tbody tr").CountAsync()
            );
            Assert.Equal(
                await page.Locator(".chart").CountAsync(),
                await page.Locator(".chart .plot-container").CountAsync()
            );
        }

        Assert.Empty(complaints);
    }

    [SkippableFact]
    public async Task The_table_sorts_and_filters_and_names_stay_text()
    {
        const string Name = "</script><img src=x onerror=alert(1)>";
        Array.ForEach(["transitions.csv", "costs.csv", "policy.csv"], file =>
            folder.Edit(file, text => text.Replace("old", Name))
        );
        Outcome.Of("solve", folder.Path, "--horizon", "8", "--out", folder["answer"]);
        var page = await Open("answer");
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Mentions(await page.Locator("#losses").InnerTextAsync(), Name);
        await page.GetByRole(AriaRole.Button, new() { Name = "period" }).ClickAsync();
        Assert.Equal("1", await page.Locator("#table tbody td").First.TextContentAsync());
        await page.Locator("#filter").FillAsync("3 script");
        Assert.Equal(
            "3",
            (await page.Locator("#table tbody td:first-child").AllTextContentsAsync()).Distinct().Single()
        );
        await page.Locator("#pick").SelectOptionAsync("0");
        Assert.Empty(complaints);
    }

    [SkippableFact]
    public async Task A_report_of_a_hundred_thousand_changes_stays_small()
    {
        var random = new Random(1);
        var answer = DecisionProcess
            .Create(0.99, 2500, 1, (_, choices) => Enumerable
                    .Range(0, 40)
                    .ToList()
                    .ForEach(state =>
                    {
                        choices.Add($"state {state}", "dear", 2 + random.NextDouble(), ("state 0", 1)).Weight(2);
                        choices.Add($"state {state}", "cheap", random.NextDouble(), ("state 0", 1));
                    }))
            .NearestCosts((_, _) => "dear");
        AnswerFolder.Write(answer, folder["answer"]);
        Assert.InRange(new FileInfo(folder["answer/report.html"]).Length, 1, 8_000_000);
        Assert.Equal("25 of 100000 shown", await (await Open("answer")).Locator("#count").TextContentAsync());
        Assert.Empty(complaints);
    }

    [SkippableTheory]
    [InlineData(1280)]
    [InlineData(390)]
    public async Task Every_cell_is_on_the_screen_and_every_chart_is_drawn(int width)
    {
        const string Hidden = """
            () => [...document.querySelectorAll('td, dd, h1')]
                .filter(cell => cell.getBoundingClientRect().right > innerWidth
                    || cell.scrollWidth > cell.clientWidth + 1)
                .map(cell => cell.textContent)
            """;
        var guideline = Folder.Example("guideline");
        string[][] runs =
        [
            [guideline],
            [Store.Write(folder)],
            [Path.Combine(guideline, "pill.json")],
            [Path.Combine(guideline, "pill.json"), "--within", "least", "--by", "ldl"],
            [Folder.Example("preferences"), "--within", "10%", "--ranges"],
        ];
        foreach (var (k, run) in runs.Index())
        {
            Outcome.Of(["solve", .. run, "--out", folder[$"answer{k}"]]);
            var page = await Open($"answer{k}", width);
            Assert.Empty(await page.EvaluateAsync<string[]>(Hidden));
            Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
            Assert.Equal(
                await page.Locator(".chart").CountAsync(),
                await page.Locator(".chart .plot-container").CountAsync()
            );

            var tiles = await page.Locator(".tiles dt + dd").AllTextContentsAsync();
            Assert.All(tiles, tile => Assert.InRange(tile.TrimStart('0', '.').Count(char.IsDigit), 0, 4));
            await page.CloseAsync();
        }

        Assert.Empty(complaints);
    }

    [SkippableFact]
    public async Task The_darkest_cell_of_the_heat_map_has_light_text()
    {
        Outcome.Of("solve", Folder.Example("equipment"), "--out", folder["answer"]);
        var figure = (await Open("answer")).Locator("#map-chart .textpoint text", new() { HasText = "-1749" });
        Assert.Equal("rgb(255, 255, 255)", await figure.EvaluateAsync<string>("text => text.style.fill"));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await (browser?.CloseAsync() ?? Task.CompletedTask);

    public void Dispose()
    {
        playwright?.Dispose();
        folder.Dispose();
    }

    private async Task<IPage> Open(string answer, int width = 1280)
    {
        var chromium = Installed("chromium");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Args = ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
            }
        );
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 800 },
            }
        );
        var address = new Uri(folder[$"{answer}/report.html"]).AbsoluteUri;
        page.Console += (_, message) => complaints.AddRange(message.Type == "error" ? [message.Text] : []);
        page.PageError += (_, error) => complaints.Add(error);
        page.Request += (_, request) =>
            complaints.AddRange(
                request.Url == address || request.Url.StartsWith("data:", StringComparison.Ordinal) ? [] : [request.Url]
            );
        await page.GotoAsync(address);
        await page.Locator("body[data-ready]").WaitForAsync();
        return page;
    }
}
