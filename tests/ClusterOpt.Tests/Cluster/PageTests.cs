using System.Collections.Concurrent;
using System.Net;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Cluster;

/// <summary>Real Chromium on the page of a real server. CLUSTEROPT_SCREENSHOTS names a folder for a picture of each view.</summary>
[Collection(Alone.Name)]
public class PageTests
{
    private const string Token = "a-token-for-the-test",
        Markup = "<img src=x onerror=alert(1)>";

    private const string Job = $$"""
        kind: placement
        title: '{{Markup}}'
        frequency: 10 GHz
        elements: 12
        aperture: {shape: circle, radius: 2}
        keep_out: [{shape: circle, radius: 0.3}]
        starts: 6
        """;

    private static readonly LocatorAssertionsToContainTextOptions Patiently = new() { Timeout = 90_000 };

    [Needs(Need.Chromium)]
    public async Task An_engineer_submits_watches_extends_cancels_compares_and_deletes()
    {
        using var cluster = new TestCluster();
        var url = $"http://127.0.0.1:{cluster.HttpPort}";
        Child Serve() =>
            cluster.Own(
                new Child(
                    "dotnet",
                    [Child.Tool, "serve", "--http", url[7..], "--db", cluster.Files["db"], "--threads", "1"],
                    new() { ["CLUSTEROPT_TOKEN"] = Token }
                )
            );
        var server = Serve();
        await server.Says("Coordinating");
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = NeedsAttribute.Chromium });
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 800 },
            }
        );
        var (complaints, requests) = (new ConcurrentQueue<string>(), new ConcurrentQueue<string>());
        page.Console += (_, message) => complaints.Enqueue(message.Text);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Request += (_, request) => requests.Enqueue(request.Url);
        page.Dialog += (_, dialog) => dialog.AcceptAsync();
        page.SetDefaultTimeout(90_000);

        await page.GotoAsync(url);
        await page.GetByLabel("Token").FillAsync(Token);
        await page.Keyboard.PressAsync("Enter");
        await Shows("There are no runs yet");
        await Go("New job");
        await Shows("This is a valid placement job");
        await Editor().FillAsync(Job.Replace("radius: 2", "radius: two"));
        await Shows("Line 5: aperture.radius: must be a length");
        await Picture("new");
        await Submit(Job);
        await Shows("· done ·");
        await Shows(Markup);

        await page.GetByRole(AriaRole.Slider, new() { Name = "Azimuth" }).FillAsync("30");
        await page.GetByAltText("Cut in azimuth").FocusAsync();
        for (var degree = 0; degree < 30; degree++)
            await page.Keyboard.PressAsync("ArrowRight");
        await cluster.Until(
            async () =>
            {
                await page.Keyboard.PressAsync("ArrowUp");
                return await page.Locator("#level").TextContentAsync() == "0.00 dB at azimuth 30.0°";
            },
            "the beam under the pointer"
        );
        await Picture("run");
        var saved = await page.RunAndWaitForDownloadAsync(() => Click("Export"));
        Assert.Contains("\n12\n", File.ReadAllText(await saved.PathAsync()));

        await page.GetByLabel("More rounds").FillAsync("100000");
        await Click("Extend");
        await Shows("· running ·");
        Assert.Empty(complaints);
        server.Kill();
        await Assertions.Expect(page.Locator("#connection")).ToContainTextAsync("Still trying", Patiently);
        Serve();
        await Assertions.Expect(page.Locator("#connection")).ToBeEmptyAsync(new() { Timeout = 90_000 });
        await Click("Cancel");
        await Shows("· cancelled ·");
        // The browser itself logs each request that the outage refused.
        Assert.All(complaints, complaint => Assert.StartsWith("Failed to load resource", complaint));
        complaints.Clear();

        await Submit(Job.Replace(Markup, "Study") + "\nvary: {elements: [8, 10]}");
        await page.GetByAltText("Trade-off: peak sidelobe").WaitForAsync();
        await Shows("· done ·");
        await Submit(Job.Replace(Markup, "Fewer").Replace("12", "9"));
        await Shows("· done ·");
        await Go("Runs");
        foreach (var title in (string[])[Markup, "Study", "Fewer"])
            await page.GetByLabel($"Compare {title}").CheckAsync();
        await Picture("runs");
        await Click("Compare");
        await page.GetByAltText("Cuts.").WaitForAsync();
        await Shows("cancelled");
        await Picture("compare");

        await Go("Evaluate a file");
        await page.GetByLabel("frequency").FillAsync("8kHz");
        await page.GetByLabel("wave speed").FillAsync("343");
        await page.Locator("input[type=file]").SetInputFilesAsync(Repository.PathOf("examples", "microphones.csv"));
        await Shows("12 elements from columns");
        await Picture("evaluate");
        await Go("Workers");
        await Shows(Platform.InstructionSet);
        await Picture("workers");
        await Go("Runs");
        await Go("Fewer");
        await page.GetByRole(AriaRole.Button, new() { Name = "Export" }).WaitForAsync();
        await page.GetByAltText("Cut in azimuth").WaitForAsync();
        await Click("Delete");
        await Shows("Runs: 2.");

        Assert.Empty(complaints);
        Assert.All(requests, request => Assert.Matches($"^(blob:)?{url}/(?!.*{Token})", request));

        ILocator Editor() => page.GetByRole(AriaRole.Textbox, new() { Name = "Job" });
        Task Shows(string text) => Assertions.Expect(page.Locator("main")).ToContainTextAsync(text, Patiently);
        Task Click(string name) => page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();
        Task Go(string name) => page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();
        Task Picture(string name) =>
            Environment.GetEnvironmentVariable("CLUSTEROPT_SCREENSHOTS") is { } folder
                ? page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true })
                : Task.CompletedTask;
        async Task Submit(string job)
        {
            await Go("New job");
            await Editor().FillAsync(job);
            await Click("Submit");
        }
    }

    [Fact]
    public async Task Only_the_pages_own_origin_and_host_name_are_served()
    {
        using var cluster = new TestCluster();
        await cluster.Coordinator().Says("Coordinating");
        var own = $"127.0.0.1:{cluster.HttpPort}";
        using var http = new HttpClient();
        async Task<HttpStatusCode> Status(string path, params (string Name, string Value)[] headers)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"http://{own}{path}");
            Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
            using var response = await http.SendAsync(request);
            Assert.True(path != "/" || !response.IsSuccessStatusCode || response.Headers.Contains("Content-Security-Policy"));
            return response.StatusCode;
        }
        Assert.Equal(HttpStatusCode.OK, await Status("/"));
        Assert.Equal(HttpStatusCode.OK, await Status("/runs", ("Origin", $"http://{own}")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Origin", "http://127.0.0.1:1")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Sec-Fetch-Site", "cross-site")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/", ("Host", "other.example")));
        Assert.Equal(HttpStatusCode.Forbidden, await Status("/runs", ("Host", "other.example"), ("Origin", "http://other.example")));
    }
}
