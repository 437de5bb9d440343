using System.Text.Json;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Tests.Formats;

public class ReportTests
{
    private const string Markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";
    private const string AsText = "<h1>&lt;img src=x onerror=alert(1)&gt;&lt;script&gt;alert(2)&lt;/script&gt;</h1>";

    [Needs(Need.Chromium)]
    public async Task Every_report_opens_offline_without_errors_and_shows_markup_as_text()
    {
        using var files = new Scratch();
        foreach (var kind in JobKind.All)
        {
            var job = File.ReadAllText(Repository.SmallJob($"{kind.Name}.{kind.Methods[0]}")) + $"title: '{Markup}'\n";
            var (page, complaints, requests) = await Open(files, Jobs.Run(Jobs.Parse(job)).Files[FileNames.Report]);
            Assert.Contains(AsText, page);
            Assert.DoesNotContain("OxyPlot exception", page);
            Assert.InRange(page.Split("<svg").Length - 1, 3, 12);
            Assert.DoesNotContain("NaN", string.Concat(page.Split("base64,").Select(part => part[part.IndexOf('"')..])));
            Assert.Empty(complaints.Concat(requests));
        }
        var evaluated = await Open(
            files,
            new EvaluationResult(
                new UserFile("<b>.csv", "x,y,<i>\n0,0.5,1\n1,0,1\n2,2,1"u8.ToArray()),
                new GeometryOptions(LengthUnit.Wavelength),
                new()
            ).Report
        );
        Assert.Contains("<h1>&lt;b&gt;.csv</h1>", evaluated.Page);
        Assert.Contains("'&lt;i&gt;'", evaluated.Page);
        Assert.Empty(evaluated.Complaints.Concat(evaluated.Requests));

        // The same watch does catch a page that misbehaves.
        var bad = await Open(files, $"<script>missing()</script><img src='http://127.0.0.1:{Ports.Free()}/probe'>");
        Assert.NotEmpty(bad.Complaints);
        Assert.NotEmpty(bad.Requests);
    }

    private static async Task<(string Page, string[] Complaints, string[] Requests)> Open(Scratch files, string html)
    {
        var (page, log) = (files.Write("report.html", html), files["network.json"]);
        var browser = await Child.RunProgram(
            NeedsAttribute.Chromium,
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--enable-logging=stderr",
                $"--log-net-log={log}",
                $"--user-data-dir={files["profile"]}",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
                "--dump-dom",
                new Uri(page).AbsoluteUri,
            ]
        );
        Assert.Equal(0, browser.Code);
        // Requests that a local page makes have its opaque origin as their initiator; the browser's own have none.
        var requests = File.ReadLines(log)
            .Where(line =>
                line.Contains("\"initiator\":\"null\"", StringComparison.Ordinal)
                || line.Contains("\"initiator\":\"file://", StringComparison.Ordinal)
            )
            .Select(line => JsonDocument.Parse(line.TrimEnd(',', ']')).RootElement.ToString());
        return (
            browser.Out,
            [.. browser.Error.Split('\n').Where(line => line.Contains(":CONSOLE", StringComparison.Ordinal))],
            [.. requests]
        );
    }
}
