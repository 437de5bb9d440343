using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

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
        var unit = Text("--unit", "U", "The unit of the positions, if the file does not say: wavelength, m, cm, mm, inch and so on.");
        var frequency = Text("--frequency", "F", "Such as 28GHz. Needed unless the positions are in wavelengths.");
        var speed = Text("--wave-speed", "C", "In m/s, such as 343 for sound in air. By default, the speed of light.");
        var steer = Text("--steer", "THETA,PHI", "Steer the beam, in degrees. Otherwise the main lobe is found where the weights put it.");
        var mainlobe = Text(
            "--mainlobe-radius",
            "R",
            "Sidelobes begin this far from the beam, in sine space. Otherwise, at the first minimum."
        );
        var scan = Text("--max-scan", "DEG", "Count the sidelobes that steering up to this angle would bring into view.");
        var columns = Text("--columns", "NAMES", "What the columns hold, such as name,x,y,amplitude,phase.");
        var table = Text("--table", "NAME", "The sheet of a workbook, or the list in a JSON file, if there are several.");
        var transpose = new Option<bool>("--transpose") { Description = "Each column of the file is an element." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var output = Text("--out", "DIR", "Also write result.json and report.html into this folder.");
        var command = new Command("evaluate", "Print the exact figures of an array from a file.")
        {
            path,
            receive,
            service,
            unit,
            frequency,
            speed,
            steer,
            mainlobe,
            scan,
            columns,
            table,
            transpose,
            json,
            output,
        };
        command.SetAction(parsed =>
        {
            double? Number(Option<string?> option, double min, double max, string units = "") =>
                parsed.GetValue(option) is not { } text ? null
                : Quantities.Split(text) is var (value, name) && (name.Length == 0 || name == units) && value >= min && value <= max ? value
                : throw Wrong(option, text, $"a number from {min} to {max}");
            var hertz = parsed.GetValue(frequency) is not { } given
                ? (double?)null
                : Quantities.Frequency(given) ?? throw Wrong(frequency, given, "a frequency such as 28GHz");
            var waveSpeed = Number(speed, 1e-3, 1e9, "m/s");
            var keys = parsed.GetValue(service) is { } job ? ServiceFile.Load(job) : null;
            if (keys is not null && (parsed.GetValue(steer) ?? parsed.GetValue(scan)) is not null)
                throw new BadInputException("--service says where the beam is steered; leave out --steer and --max-scan");
            if (Math.Abs((hertz / keys?.Hertz ?? 1) - 1) > 1e-9 || Math.Abs((waveSpeed / (keys?.Hertz * keys?.Wavelength) ?? 1) - 1) > 1e-9)
                throw new BadInputException("the file of --service has another frequency or speed; leave out --frequency and --wave-speed");
            var options = new GeometryOptions(
                parsed.GetValue(unit) is not { } name
                    ? null
                    : LengthUnit.Parse(name) ?? throw Wrong(unit, name, $"one of {string.Join(", ", LengthUnit.Names)}"),
                keys?.Wavelength ?? (waveSpeed ?? Quantities.SpeedOfLight) / hertz,
                parsed.GetValue(columns),
                parsed.GetValue(transpose),
                Table: parsed.GetValue(table)
            );
            var beam = new BeamOptions(
                parsed.GetValue(steer) is { } angles ? Angles(steer, angles) : null,
                Number(mainlobe, 1e-9, 1),
                Number(scan, 0, 90, "deg"),
                keys
            );
            var file = UserFile.Load(parsed.GetRequiredValue(path), Job.LargestFile);
            var result = parsed.GetValue(receive) is { } second
                ? new EvaluationResult(file, UserFile.Load(second, Job.LargestFile), options, beam)
                : new EvaluationResult(file, options, beam, ResultBeside(file.Name));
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
            if (File.Exists(Path.Combine(output, ResultFiles.Run)))
                throw new BadInputException($"{output} holds a run, whose result.json and report.html would be lost; choose another --out");
            using var folder = new OutputFolder(output);
            folder.Write(new() { [ResultFiles.Result] = result.Document, [ResultFiles.Report] = result.Report });
        }
        Console.Write(asJson ? result.Document : result.Table);
    }

    private static UserFile? ResultBeside(string path) =>
        new FileInfo(Path.Combine(Path.GetDirectoryName(path) ?? "", ResultFiles.Result))
            is { Exists: true, Length: <= Job.LargestFile } result
            ? UserFile.Load(result.FullName, Job.LargestFile)
            : null;

    private static (double Theta, double Phi) Angles(Option option, string text) =>
        (text.Contains(',', StringComparison.Ordinal) ? text : $"{text},0").Split(',') is [var first, var second]
        && Quantities.TryNumber(first, out var theta)
        && Quantities.TryNumber(second, out var phi)
        && Math.Abs(theta) <= 180
        && Math.Abs(phi) <= 360
            ? (theta, phi)
            : throw Wrong(option, text, "two angles in degrees, such as 30,0");

    private static Option<string?> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static BadInputException Wrong(Option option, string text, string expected) =>
        new($"{option.Name}: must be {expected}, not {Quantities.Quote(text)}");
}
