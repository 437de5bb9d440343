using System.Text.Json.Nodes;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class ViewRouteTests(Workbench workbench)
{
    private const string Job = "# As typed.\nkind: weights\nfrequency: 3 GHz\narray: {grid: [4, 4], spacing: 50 mm}\nstarts: 1\n";

    [Fact]
    public async Task Views_come_as_pictures_unless_numbers_are_asked_for()
    {
        var run = await workbench.Finish(Job);
        foreach (var path in (string[])[$"/runs/{run}/view?", $"/compare?runs={run}&"])
        {
            var (drawn, numbers) = (await Get(path), await Get($"{path}form=data"));
            Assert.Equal(Titles(drawn["charts"]), Titles(numbers["plots"]));
            Assert.Contains("<svg", (string)drawn["charts"][0]["svg"]);
            Assert.Empty(numbers["charts"].AsArray());
        }
        var plot = (await Get($"/runs/{run}/pattern?azimuth=20"))["plots"][0];
        Assert.Contains(
            "<svg",
            plot.ToJsonString(new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping })
        );
        Assert.NotEmpty(plot["levels"].AsArray());

        static string[] Titles(JsonNode pictures) => [.. pictures.AsArray().Select(picture => (string)picture["title"])];
    }

    [Fact]
    public async Task A_job_from_the_command_line_comes_back_as_it_was_typed()
    {
        await workbench.Started;
        File.WriteAllText(workbench.Files["typed.yaml"], Job);
        var run = (await Child.Run("submit", workbench.Files["typed.yaml"], "--url", workbench.Url)).Succeeded().Out.Trim();
        var job = await Get($"/runs/{run}/job");
        Assert.Equal((Job, true), ((string)job["job"], (bool)job["as_typed"]));

        // The text lacks the flag's seed, so it would run as another job.
        run = (await Child.Run("submit", workbench.Files["typed.yaml"], "--seed", "5", "--url", workbench.Url)).Succeeded().Out.Trim();
        Assert.Contains("seed: 5", (string)(await Get($"/runs/{run}/job"))["job"]);
    }

    private async Task<JsonNode> Get(string path) => JsonNode.Parse(await workbench.Get(path));
}
