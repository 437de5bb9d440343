using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

/// <summary>A browser's tab. On closing, it asserts that its console is empty and that it asked no other host.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private const int Patience = 60_000;

    private readonly ConcurrentQueue<string> _complaints = new();
    private readonly string _url;

    static Tab() => Assertions.SetDefaultExpectTimeout(Patience);

    public Tab(IPage page, string url)
    {
        (Page, _url) = (page, url);
        page.SetDefaultTimeout(Patience);
        page.Console += (_, message) => _complaints.Enqueue(message.Text);
        page.PageError += (_, error) => _complaints.Enqueue(error);
        page.Request += (_, request) => Requests.Enqueue(request.Url);
        page.Dialog += async (_, dialog) =>
        {
            Questions.Enqueue(dialog.Message);
            await (Agrees ? dialog.AcceptAsync() : dialog.DismissAsync());
        };
    }

    public IPage Page { get; }
    public ConcurrentQueue<string> Requests { get; } = new();
    public ConcurrentQueue<string> Questions { get; } = new();
    public bool Agrees { get; set; } = true;

    /// <summary>The browser itself logs each request that fails, so a test that makes some fail says so.</summary>
    public bool LosesRequests { get; set; }

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Plot(string title) => this[$".plot[aria-label^='{title}.']:has(.main-svg)"];

    public Task Visit(string route) => Page.GotoAsync($"{_url}/#/{route}");

    public Task Click(string name) => Button(name).ClickAsync();

    public Task Go(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First.ClickAsync();

    public Task Shows(string text, string within = "main") => Assertions.Expect(this[within]).ToContainTextAsync(text);

    public Task Lacks(string text, string within = "main") => Assertions.Expect(this[within]).Not.ToContainTextAsync(text);

    public Task Holds(string label, string value) => Assertions.Expect(Field(label)).ToHaveValueAsync(value);

    public Task Is(string status) => Assertions.Expect(this["#state .status"]).ToHaveTextAsync(status);

    public Task<string> Figure(string label) => this[$"dt:text-is('{label}') + dd"].InnerTextAsync();

    /// <summary>Waits until something is drawn and nothing is marked as out of date.</summary>
    public Task Settles() =>
        Wait.Until(
            async () => await this[".main-svg"].CountAsync() > 0 && await this[".stale, .plot:empty"].CountAsync() == 0,
            () => "plots"
        );

    public async Task SignIn(string token)
    {
        await Field("Token").FillAsync(token);
        await Click("Continue");
    }

    /// <summary>Opens the editor, and types over the example that it begins with.</summary>
    public async Task Write(string job)
    {
        await Go("New job");
        await Assertions.Expect(Field("Job")).Not.ToBeEmptyAsync();
        await Field("Job").FillAsync(job);
    }

    public async Task<(string Name, string Text)> Download(string button)
    {
        var saved = await Page.RunAndWaitForDownloadAsync(() => Click(button));
        return (saved.SuggestedFilename, await File.ReadAllTextAsync(await saved.PathAsync()));
    }

    public async ValueTask DisposeAsync()
    {
        string[] complaints =
        [
            .. _complaints.Where(text => !(LosesRequests && text.StartsWith("Failed to load", StringComparison.Ordinal))),
        ];
        await Page.CloseAsync();
        Assert.Empty(complaints);
        Assert.All(Requests, request => Assert.Matches($"^(blob:)?{Regex.Escape(_url)}/", request));
    }
}
