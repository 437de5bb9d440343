using System.Globalization;
using Microsoft.Playwright;

namespace ClusterOpt.Tests.Page;

[Collection(Workbench.Name)]
public class EvaluatePageTests(Workbench workbench)
{
    [Needs(Need.Chromium)]
    public async Task A_file_that_is_chosen_again_is_read_again()
    {
        await using var tab = await workbench.Open("evaluate");
        foreach (var elements in (int[])[8, 11])
        {
            await Choose(tab, Line("again.csv", "x (wavelengths)", elements, 0.5));
            await tab.Shows($"{elements} elements from");
        }
    }

    [Needs(Need.Chromium)]
    public async Task Hints_are_no_values_and_settings_belong_to_their_file()
    {
        await using var tab = await workbench.Open("evaluate");
        await Choose(tab, Repository.PathOf("examples", "microphones.csv"));
        await tab.Shows("“Frequency”");
        await tab.Lacks("--");
        await Assertions.Expect(tab["[placeholder]"]).ToHaveCountAsync(0);
        await tab.Field("Frequency").FillAsync("8 kHz");
        await tab.Shows("“Wave speed”");
        await tab.Field("Wave speed").FillAsync("343");
        await tab.Field("Unit").FillAsync("mm");
        await tab.Shows("12 elements from");

        await Choose(tab, Line("other.csv", "x", 8, 0.5));
        await tab.Holds("Unit", "");
        await tab.Holds("Wave speed", "");
        await Choose(tab, Repository.PathOf("examples", "microphones.csv"));
        await tab.Holds("Wave speed", "343");
    }

    [Needs(Need.Chromium)]
    public async Task A_narrow_beam_is_resolved_and_the_reading_follows_the_sliders()
    {
        await using var tab = await workbench.Open("evaluate");
        await Choose(tab, Line("long.csv", "x (wavelengths)", 120, 0.5));
        await tab.Shows("0.00 dB at azimuth 0.00°", "#level");
        await tab.Plot("Steered cuts").PressAsync("ArrowRight");
        await tab.Shows("at azimuth 0.96°", "#level");
        await tab.Lacks("0.00 dB", "#level");
        await tab.Field("Azimuth").FillAsync("1");
        await tab.Shows("0.00 dB at azimuth 1.00°", "#level");

        // A uniform line's first sidelobe, 1.43 λ/L from the beam.
        await tab.Field("Azimuth").FillAsync("0");
        await Assertions
            .Expect(tab["#worst"])
            .ToHaveTextAsync(new System.Text.RegularExpressions.Regex(@"-13\.26 dB, at azimuth -?1\.37°"));
        await tab.Shows("The ring marks -13.2", "#explore");
    }

    [Needs(Need.Chromium)]
    public async Task A_band_a_scan_and_a_mask_are_judged_and_the_array_is_exported()
    {
        await using var tab = await workbench.Open("evaluate");
        await Choose(tab, Line("wide.csv", "x (mm)", 16, 60));
        await tab.Field("Frequency").FillAsync("3 GHz");
        await tab.Shows("-13.1", "dl");
        // At 0.66 wavelengths, a grating lobe enters past 31°.
        await tab.Field("Band").FillAsync("2.7 GHz, 3.3 GHz");
        await tab.Field("Scan").FillAsync("40");
        await tab.Shows("peak sidelobe0 dB", "dl");
        await tab.Field("Scan").FillAsync("");
        await tab["summary"].ClickAsync();
        await tab.Field("Specification").FillAsync("mask: [{azimuth: [70, 80], max: -40}]");
        await tab[".missed"].First.WaitForAsync();
        await tab.Field("Format").SelectOptionAsync("matlab");
        Assert.StartsWith("wide-matlab", (await tab.Download("Export")).Name);
    }

    [Needs(Need.Chromium)]
    public async Task A_scan_replaces_a_files_steering_exactly_and_unchecked_limits_are_named()
    {
        const string Job = """
            kind: placement
            aperture: {shape: line, length: 2}
            scan: 20
            element: {cosine: 1}
            envelope: {off_axis: [[30, -9], [90, -9]]}
            """;
        await using var tab = await workbench.Open("evaluate");
        await tab["summary"].ClickAsync();
        await tab.Field("Specification").FillAsync(Job);
        var levels = new List<string>();
        foreach (var step in (int[])[0, -90])
        {
            var path = workbench.Files[$"steered{step}.csv"];
            File.WriteAllLines(
                path,
                ["x (wavelengths),amplitude,phase_deg", .. Enumerable.Range(0, 6).Select(n => $"{n * 5}e-1,1,{n * step}")]
            );
            await Choose(tab, path);
            await tab.Shows($"Read steered{step}.csv");
            levels.Add(await tab.Figure("peak sidelobe"));
        }
        Assert.Equal(levels[0], levels[1]);
        await tab.Shows("not checked against the job's aperture");
        await Assertions.Expect(tab[".error:not(:empty)"]).ToHaveCountAsync(0);
    }

    [Needs(Need.Chromium)]
    public async Task A_radars_two_files_give_its_virtual_array()
    {
        await using var tab = await workbench.Open("evaluate");
        await Choose(tab, Line("rx.csv", "x (wavelengths)", 4, 0.5), Line("tx.csv", "x (wavelengths)", 3, 2));
        await tab.Shows("Receivers: rx.csv");
        await tab.Shows("The worst sidelobe here is -13.06 dB");
    }

    private static Task Choose(Tab tab, params string[] paths) => tab.Field("Choose a file").SetInputFilesAsync(paths);

    private string Line(string name, string heading, int elements, double spacing)
    {
        var rows = Enumerable.Range(0, elements).Select(n => (n * spacing).ToString(CultureInfo.InvariantCulture));
        File.WriteAllLines(workbench.Files[name], [heading, .. rows]);
        return workbench.Files[name];
    }
}
