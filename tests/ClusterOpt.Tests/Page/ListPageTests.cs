using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class ListPageTests(Workbench workbench)
{
    private const string Line = "kind: weights\narray: {grid: 12}\nstarts: 1";

    [Needs(Need.Chromium)]
    public async Task A_run_that_misses_its_job_is_unmet_everywhere()
    {
        var run = await workbench.Finish("kind: thinning\ntitle: Too much\nsites: {grid: [8, 8]}\nmax_sidelobe: -40\nstarts: 1");
        var listed = JsonNode.Parse(await workbench.Get("/runs"))["runs"].AsArray().Single(each => (string)each["id"] == run);
        Assert.Equal(("done", "unmet"), ((string)listed["state"], (string)listed["status"]));

        await using var tab = await workbench.Open("runs");
        await tab.Shows("unmet", "tr:has-text('Too much')");
        await tab.Field("Compare Too much").CheckAsync();
        await tab.Click("Compare");
        await tab.Shows("unmet", "[aria-label=Figures]");
        await tab.Go($"Too much ({run[..4]})");
        await tab.Is("unmet");
    }

    [Needs(Need.Chromium)]
    public async Task Steered_shaped_and_switched_designs_are_compared_on_true_axes()
    {
        string[] runs =
        [
            await workbench.Finish($"{Line}\ntitle: Steered\nsteer: 30\nseed: 7"),
            await workbench.Finish($"{Line}\ntitle: Shaped\nbeam: {{levels: [[-40, 0], [-10, 0]], ripple: 1, transition: 15}}"),
            await workbench.Finish(
                "kind: split\ntitle: Switched\narray: {antennas: 8, spacing: 0.25, group_size: 2}\nsidelobes_beyond: 25"
            ),
        ];
        await using var tab = await workbench.Open($"compare/{string.Join(',', runs)}");
        var peaks = await tab.Plot("Cuts in azimuth")
            .EvaluateAsync<double[]>("plot => plot.data.map(({ x, y }) => x[y.indexOf(Math.max(...y))])");
        Assert.Equal(30, peaks[0], 0.5);
        Assert.InRange(peaks[1], -40, -10);
        Assert.True(peaks.Length > 2);
        await tab.Shows("its figures hold for steer 30");
        await tab.Shows("seed7", "[aria-label=Differences]");
        Assert.DoesNotContain("", await tab["[aria-label=Figures] tr:has(td:text-is('peak sidelobe')) td"].AllInnerTextsAsync());
    }

    [Needs(Need.Chromium)]
    public async Task The_list_keeps_its_state_in_the_address_and_drops_a_deleted_run()
    {
        string[] runs = [await workbench.Finish($"{Line}\ntitle: Kept one"), await workbench.Finish($"{Line}\ntitle: Kept two")];
        await using var tab = await workbench.Open("runs");
        await tab.Field("Filter").FillAsync("kept");
        await tab.Field("Compare Kept one").CheckAsync();
        await tab.Field("Compare Kept two").CheckAsync();
        await tab.Go("Kept one");
        await tab.Is("done");
        await tab.Page.GoBackAsync();
        await tab.Page.ReloadAsync();
        await tab.Holds("Filter", "kept");
        await tab.Shows("2 ticked");

        await using var watcher = await workbench.Open($"run/{runs[1]}");
        await using var deleter = await workbench.Open($"run/{runs[1]}");
        watcher.LosesRequests = true;
        await deleter.Settles();
        await deleter.Click("Delete");
        await watcher.Shows("There is no such run");
        await tab.Shows("1 ticked");
        await tab.Lacks("Kept two");
    }

    /// <summary>CLUSTEROPT_SCREENSHOTS names a folder for a picture of each view.</summary>
    [Needs(Need.Chromium)]
    public async Task Every_view_fits_down_to_a_phone_and_titles_stay_text()
    {
        const string Title = "<img src=x onerror=alert(1)> <b>A title</b> that goes on, for a 28 GHz panel of the second prototype";
        var run = await workbench.Finish($"{Line}\ntitle: '{Title}'");
        await using var tab = await workbench.Open("workers");
        (string Route, string Words)[] views =
        [
            ("runs", Title),
            ($"run/{run}", "The worst sidelobe here"),
            ($"compare/{run},{run}", Title),
            ("new", "This is a valid"),
            ("evaluate", "Wave speed"),
            ("workers", Platform.InstructionSet),
        ];
        foreach (var width in (int[])[1280, 800, 375])
        {
            await tab.Page.SetViewportSizeAsync(width, 800);
            foreach (var (route, words) in views)
            {
                await tab.Visit(route);
                await tab.Shows(words);
                await Assertions.Expect(tab[".stale, .plot:empty"]).ToHaveCountAsync(0);
                if (Environment.GetEnvironmentVariable("CLUSTEROPT_SCREENSHOTS") is { } folder)
                    await tab.Page.ScreenshotAsync(new() { Path = $"{folder}/{route.Split('/')[0]}-{width}.png", FullPage = true });
                Assert.Equal(width, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
                Assert.Empty(await tab.Page.EvaluateAsync<string[]>(BrokenWords));
            }
        }
        Assert.Empty(tab.Questions);
    }

    /// <summary>The words and numbers that lie on more than one line.</summary>
    private const string BrokenWords = """
        () => {
          const [walker, range, broken] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), new Range(), []];
          for (let text; text = walker.nextNode();) {
            for (const word of text.data.matchAll(/[\w.]+/g)) {
              range.setStart(text, word.index);
              range.setEnd(text, word.index + word[0].length);
              if ([...range.getClientRects()].filter(box => box.width > 0).length > 1) broken.push(word[0]);
            }
          }
          return broken;
        }
        """;
}
