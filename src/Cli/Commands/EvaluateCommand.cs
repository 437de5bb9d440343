using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;
using static ClusterOpt.Cli.Commands.GeometryFlags;

namespace ClusterOpt.Cli.Commands;

internal static class EvaluateCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("FILE")
        {
            Description =
                "Delimited text, a workbook, JSON, Acoular XML, an HFSS array definition, a CASA or OSKAR layout, or a NumPy .npy array.",
        };
        var receive = new Argument<string?>("RECEIVE")
        {
            Description = "A radar's receivers. FILE then holds its transmitters.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var service = Text("--service", "JOB", "Judge the array in the band, scan, field of view and element of this job.");
        var mainlobe = Text(
            "--mainlobe-radius",
            "R",
            "Sidelobes begin this far from the beam, in sine space. Otherwise, at the first minimum."
        );
        var scan = Text("--max-scan", "DEG", "Count the sidelobes that steering up to this angle would bring into view.");
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var output = Text("--out", "DIR", "Also write result.json and report.html into this folder.");
        var command = new Command("evaluate", "Print the exact figures of an array from a file.")
        {
            path,
            receive,
            service,
            mainlobe,
            scan,
            json,
            output,
        };
        var flags = new GeometryFlags();
        flags.AddTo(command);
        command.SetAction(parsed =>
        {
            var settings = flags.Read(parsed);
            var keys = parsed.GetValue(service) is { } job ? ServiceFile.Load(job, settings.Waves) : null;
            var (options, beam) = BeamOptions.Of(settings, keys, parsed.GetValue(mainlobe), parsed.GetValue(scan));
            var file = UserFile.Load(parsed.GetRequiredValue(path), Job.LargestFile);
            var beside = FilesBeside(file.Name);
            var assumesLight =
                settings is { Hertz: not null, Speed: null } && keys is null && FileNames.All.Contains(Path.GetFileName(file.Name));
            if (assumesLight && RunBeside.WaveSpeed(beside) is { } own && !Quantities.IsRadio(own))
                throw file.Error($"its run is for waves of {Headline.Number(own)} m/s; give --wave-speed with --frequency");
            var receivers = parsed.GetValue(receive) is { } second ? UserFile.Load(second, Job.LargestFile) : null;
            var result = EvaluationResult.Of(file, receivers, options, beam, beside);
            Show(result, parsed.GetValue(json), parsed.GetValue(output));
        });
        return command;
    }

    private static void Show(EvaluationResult result, bool asJson, string? output)
    {
        foreach (var line in result.Warnings.Select(warning => $"warning: {warning}").Concat(asJson ? result.Notes : []))
            Console.Error.WriteLine(line);
        if (output is not null)
        {
            if (File.Exists(Path.Combine(output, FileNames.Run)))
                throw new BadInputException($"{output} holds a run, whose result.json and report.html would be lost; choose another --out");
            using var folder = new OutputFolder(output);
            folder.Write(new() { [FileNames.Result] = result.Document, [FileNames.Report] = result.Report });
        }
        Console.Write(asJson ? result.Document : result.Table);
    }
}
