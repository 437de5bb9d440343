using System.Text;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class JobPageTests(Workbench workbench)
{
    private const string Panel = "kind: placement\nfrequency: 10 GHz\nelements: 6\naperture: {shape: circle, radius: 60 mm}\nstarts: 1";
    private const string WithFile = "kind: weights\narray: {file: line.csv}\nstarts: 1";
    private const string Line = "x (wavelengths)\n0\n0.5\n1\n1.5\n2\n2.5\n";

    [Needs(Need.Chromium)]
    public async Task A_fault_is_marked_at_its_line_and_clears_when_it_is_mended()
    {
        await using var tab = await workbench.Open("runs");
        await tab.Write(Panel.Replace("60 mm", "sixty"));
        await tab.Click("Submit");
        await tab.Shows("Line 4: aperture.radius: must be a length");
        await tab.Shows("4", ".gutter .wrong");
        await tab.Shows("not submitted");

        await tab.Field("Job").FillAsync(Panel);
        await tab.Shows("This is a valid placement job");
        await Assertions.Expect(tab[".error:not(:empty)"]).ToHaveCountAsync(0);
        await tab.Shows("x (mm)", ".plot");
    }

    [Needs(Need.Chromium)]
    public async Task The_editor_completes_from_the_schema_and_undoes()
    {
        await using var tab = await workbench.Open("runs");
        const string Start = "kind: placement\naperture: {";
        await tab.Write(Start);
        await tab.Field("Job").PressSequentiallyAsync("sha");
        await tab.Shows("shape", "[role=listbox]");
        await tab.Page.Keyboard.PressAsync("Tab");
        await tab.Page.Keyboard.TypeAsync("ci");
        await tab.Page.Keyboard.PressAsync("Tab");
        await tab.Holds("Job", $"{Start}shape: circle");
        await tab.Page.Keyboard.PressAsync("Control+z");
        await tab.Holds("Job", $"{Start}shape: ci");
        await tab.Click("Redo");
        await tab.Holds("Job", $"{Start}shape: circle");
    }

    [Needs(Need.Chromium)]
    public async Task Nothing_that_was_typed_or_attached_is_lost_unasked()
    {
        var job = WithFile + string.Concat(Enumerable.Repeat($"\n# {new string('x', 998)}", 150));
        await using var tab = await workbench.Open("runs");
        await tab.Write(job);
        await tab.Shows("is not attached; add it with “Attach files”");
        await tab.Field("Attach files").SetInputFilesAsync(Payload("line.csv", Encoding.UTF8.GetBytes(Line)));
        await tab.Shows("This is a valid weights job");
        await tab.Page.ReloadAsync();
        await tab.Shows("This is a valid weights job");

        tab.Agrees = false;
        await tab.Click("Load");
        await tab.Holds("Job", job);
        tab.Agrees = true;
        await tab.Click("Load");
        await tab.Shows("This is a valid placement job");
        await tab.Click("Undo");
        await tab.Holds("Job", job);
        Assert.Equal(2, tab.Questions.Count);
    }

    [Needs(Need.Chromium)]
    public async Task A_dropped_job_opens_and_its_run_keeps_its_files()
    {
        await using var tab = await workbench.Open("new");
        await tab.Shows("This is a valid placement job");
        await tab[".beside"]
            .EvaluateAsync(
                """
                (target, files) => {
                  const dataTransfer = new DataTransfer();
                  files.forEach(([name, text]) => dataTransfer.items.add(new File([text], name)));
                  target.dispatchEvent(new DragEvent('drop', { dataTransfer }));
                }
                """,
                (string[][])
                    [
                        ["job.yaml", WithFile],
                        ["line.csv", Line],
                    ]
            );
        await tab.Shows("This is a valid weights job");
        await tab.Click("Submit");
        await tab.Is("done");
        await tab["summary"].ClickAsync();
        Assert.Equal(("line.csv", Line), await tab.Download("line.csv"));
    }

    [Needs(Need.Chromium)]
    public async Task A_set_of_pattern_files_is_attached_at_once()
    {
        await using var tab = await workbench.Open("runs");
        await tab.Write($"kind: weights\nfrequency: 3 GHz\nstarts: 1\n{EmbeddedFiles.Array}\nelement: {{files: solver/port*.ffd}}");
        await tab.Field("Attach files").SetInputFilesAsync(EmbeddedFiles.Set("ffd").Select(file => Payload(file.Key, file.Value)));
        await tab.Shows("This is a valid weights job");
        await tab.Click("Submit");
        await tab.Is("done");
        await tab.Shows("The worst sidelobe here");
    }

    private static FilePayload Payload(string name, byte[] bytes) =>
        new()
        {
            Name = name,
            MimeType = "text/plain",
            Buffer = bytes,
        };
}
