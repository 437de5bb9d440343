using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace ClusterOpt.Tests.Cli;

/// <summary>What differs between users' machines. tests/platforms.py tries the same on other systems' builds.</summary>
public class PlatformTests
{
    private static readonly string Job = Repository.SmallJob("placement.minimax");

    [Fact]
    public async Task Redirected_output_is_UTF8_in_any_locale()
    {
        using var files = new Scratch();
        string[] validate = [Child.Tool, "validate", files.Write("job.yaml", "kind: λ/2")];
        (await Child.RunProgram("dotnet", validate, new() { ["LC_ALL"] = "en_US.ISO-8859-1" })).Exited(2, "λ/2");
    }

    [Fact]
    public async Task A_journal_needs_no_shared_memory_and_is_whole_in_one_file()
    {
        using var files = new Scratch();
        (await Child.Run("run", Job, "--out", files["out"])).Succeeded();
        // Bytes 18 and 19 of SQLite's header are 2 with a write-ahead log.
        Assert.Equal([1, 1], File.ReadAllBytes(files["out/journal.db"])[18..20]);
        Assert.DoesNotContain(Directory.GetFiles(files["out"], "journal.db-*"), file => new FileInfo(file).Length > 0);
    }

    [Fact]
    public async Task A_new_advisory_is_a_warning_and_does_not_stop_the_build()
    {
        var builder = WebApplication.CreateSlimBuilder();
        await using var feed = builder.Build();
        feed.Urls.Add("http://127.0.0.1:0");
        string Url(string path) => $"{feed.Urls.Single()}/{path}";
        IResult Json(string text) => Results.Text(text, "application/json");
        feed.MapGet("/index.json", () =>
            Json($$"""{"version": "3.0.0", "resources": [{"@id": "{{Url("pages")}}", "@type": "VulnerabilityInfo/6.7.0"}]}""")
        );
        feed.MapGet("/pages", () => Json($$"""[{"@name": "base", "@id": "{{Url("base")}}", "@updated": "2026-01-01T00:00:00Z"}]"""));
        feed.MapGet("/base", () => Json($$"""{"yamldotnet": [{"url": "{{Url("advisory")}}", "severity": 3, "versions": "[0, )"}]}"""));
        await feed.StartAsync();

        using var files = new Scratch();
        foreach (var name in (string[])["Directory.Build.props", "Directory.Packages.props"])
            File.Copy(Repository.PathOf(name), files[name]);
        files.Write(
            "nuget.config",
            $"""
            <configuration>
              <packageSources><clear /></packageSources>
              <auditSources><clear /><add key="own" value="{Url("index.json")}" allowInsecureConnections="true" /></auditSources>
            </configuration>
            """
        );
        var project = files.Write(
            "user.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><ItemGroup><PackageReference Include="YamlDotNet" /></ItemGroup></Project>"""
        );
        var restored = await Child.RunProgram(
            "dotnet",
            ["restore", project, "--disable-build-servers", "--no-http-cache", "-p:NuGetAudit=true"]
        );
        Assert.Contains("warning NU1904", restored.Succeeded().Out);
    }
}
