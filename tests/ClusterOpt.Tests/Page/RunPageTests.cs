using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class RunPageTests(Workbench workbench)
{
    private const string Grid = "kind: weights\ntitle: Half-wave grid\nfrequency: 3 GHz\narray: {grid: [4, 4]}\nstarts: 1";
    private const string Endless = $"{Jobs.Interruptible}\nrounds: 100000";

    [Needs(Need.Chromium)]
    public async Task A_run_that_is_watched_to_its_end_shows_its_final_design()
    {
        var run = await workbench.Start(Endless.Replace("400", "3"));
        await using var tab = await workbench.Open($"run/{run}");
        await tab.Shows("The worst sidelobe here");
        var held = new TaskCompletionSource();
        await tab.Page.RouteAsync("**/view?*", async route =>
        {
            await held.Task;
            await route.ContinueAsync();
        });
        await tab.Click("Finish this round");
        await tab.Is("done");
        await Assertions.Expect(tab[".stale > .updating"]).ToHaveTextAsync("Updating…");
        held.SetResult();
        await tab.Settles();

        var level = JsonNode.Parse(await workbench.Get($"/runs/{run}/files/result.json")).Metric("peak_sidelobe_db");
        Assert.Equal(level, double.Parse((await tab.Figure("peak sidelobe"))[..^3], CultureInfo.InvariantCulture), 0.001);
        var shown = await tab.Plot("Steered cuts").EvaluateAsync<double[]>("plot => plot.data[0].y");
        var final = JsonNode.Parse(await workbench.Get($"/runs/{run}/pattern?form=data"))["plots"][1]["series"][0]["y"];
        Assert.Equal(final.AsArray().Select(each => (double)each), shown);
        await tab.Shows("peak sidelobe -", "#state");
    }

    [Needs(Need.Chromium)]
    public async Task Under_an_envelope_the_best_is_not_called_a_sidelobe()
    {
        await using var tab = await workbench.Show($"{Grid}\nenvelope: {{off_axis: [[40, -10], [90, -12]]}}");
        await tab.Shows("level over the envelope -", "#state");
    }

    [Needs(Need.Chromium)]
    public async Task A_refused_export_says_why_beside_its_button()
    {
        await using var tab = await workbench.Show(Grid);
        await tab.Field("Format").SelectOptionAsync("nec");
        await tab.Click("Export");
        await tab.Shows("“Dipole length”", "#export .error");
        await Assertions.Expect(tab["#export .error"]).ToBeInViewportAsync();

        await tab.Field("Format").SelectOptionAsync("hfss");
        await tab.Field("Steering").FillAsync("30 45");
        await tab.Click("Export");
        await tab.Shows("“Steering”", "#export .error");
        await tab.Field("Steering").FillAsync("30,45");
        var (name, text) = await tab.Download("Export");
        Assert.StartsWith("Half-wave-grid-hfss", name);
        Assert.Contains("\n16\n", text);
        Assert.Equal("Half-wave-grid-result.json", (await tab.Download("result.json")).Name);
        Assert.Equal("Half-wave grid · ClusterOpt", await tab.Page.TitleAsync());
    }

    [Needs(Need.Chromium)]
    public async Task An_export_shows_what_the_command_line_says_of_it()
    {
        var run = await workbench.Finish(File.ReadAllText(Repository.PathOf("examples", "weights.yaml")));
        const string Warning = "has phases of its own, and the steering was added to them";
        var folder = workbench.Files[run];
        (await Child.Run("fetch", run, "--url", workbench.Url, "--out", folder)).Succeeded();
        var said = await Child.Run("export", folder, "--to", "hfss", "--frequency", "3GHz", "--steer", "30,0", "--out", $"{folder}/a.txt");

        await using var tab = await workbench.Open($"run/{run}");
        await tab["#export"].GetByLabel("Frequency").FillAsync("3 GHz");
        await tab.Field("Steering").FillAsync("30,0");
        await tab.Download("Export");
        await tab.Shows(Warning, "#export");
        Assert.Contains(Warning, said.Succeeded().Error + said.Out);
    }

    [Needs(Need.Chromium)]
    public async Task A_double_click_on_Cancel_cancels()
    {
        var run = await workbench.Start(Endless);
        await using var tab = await workbench.Open($"run/{run}");
        await tab.Button("Cancel").DblClickAsync(new() { Delay = 150 });
        await tab.Is("cancelled");
        await tab.Settles();
        Assert.Equal(RunPhase.Cancelled, (await workbench.Api.StatusAsync(run)).State);
        Assert.DoesNotContain(tab.Requests, request => request.EndsWith("/resume", StringComparison.Ordinal));
    }

    [Needs(Need.Chromium)]
    public async Task Extending_takes_a_whole_number_and_says_so_in_the_pages_words()
    {
        await using var tab = await workbench.Show(Jobs.Interruptible.Replace("400", "2"));
        foreach (var rounds in (string[])["-1", "1.5"])
        {
            await tab.Field("More rounds").FillAsync(rounds);
            await tab.Lacks("whole number");
            await tab.Click("Extend");
            await tab.Shows("“More rounds” must be a whole number");
        }
        await tab.Field("More rounds").FillAsync("1");
        await tab.Click("Extend");
        await tab.Shows("rounds: 1");
        await tab.Is("done");
    }

    [Needs(Need.Chromium)]
    public async Task A_study_opens_its_runs_by_row_and_by_dot_and_leads_back_to_its_job()
    {
        var job = $"# As typed.\n{Jobs.Interruptible.Replace("elements: 16\n", "").Replace("400", "2")}\nvary: {{elements: [7, 9]}}";
        await using var tab = await workbench.Open("runs");
        await tab.Write(job);
        await tab.Click("Submit");
        await tab.Is("done");
        await tab.Settles();
        await tab.Go("Open run 1");
        Assert.Equal("9", await tab.Figure("elements"));
        Assert.Equal(9, JsonNode.Parse((await tab.Download("result.json")).Text).Metric("elements"));

        await tab.Go("Back to the study");
        await tab.Plot("Trade-off: peak sidelobe").Locator(".point").First.ClickAsync(new() { Force = true });
        Assert.Equal("7", await tab.Figure("elements"));

        await tab.Write("kind: thinning");
        await tab.Page.GoBackAsync();
        await tab.Go("Back to the study");
        await tab["summary"].ClickAsync();
        await tab.Shows("# As typed.", "pre");
        await tab.Click("Edit and run again");
        await tab.Holds("Job", job);
        Assert.Single(tab.Questions);

        await tab.Page.GoBackAsync();
        await tab.Go("Open run 1");
        await tab.Shows("elements 9 · done", "#state");
        await tab.Click("Edit and run alone");
        await tab.Shows("This is a valid placement job");
        Assert.Contains("elements: 9\n", await tab.Field("Job").InputValueAsync());
    }

    [Needs(Need.Chromium)]
    public async Task Tiles_codebooks_coarrays_curves_and_compliance_are_shown()
    {
        (string Job, string Words)[] designs =
        [
            ("kind: tiling\nsites: {grid: [4, 4]}\ntile: domino\nstarts: 1", "channels"),
            ("kind: weights\narray: {grid: [4, 3]}\nbeams: {azimuth: [-20, 15]}\nphase_bits: 4\nphase_only: true\nstarts: 1", "beams"),
            ("kind: coarray\nelements: 6", "Co-array"),
            ("kind: weights\narray: {ring: {radius: 1, elements: 12}}\nmainlobe_angle: 30\nstarts: 1", "Explore"),
            ("kind: weights\narray: {grid: 16}\nmask: [{azimuth: [40, 50], max: -40}]\nstarts: 1", "margin"),
        ];
        foreach (var (job, words) in designs)
        {
            await using var tab = await workbench.Show(job);
            await tab.Shows(words);
        }
    }
}
