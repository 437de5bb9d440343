using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli.Commands;

/// <summary>The flags that say how to read a geometry file, and where to steer it.</summary>
internal sealed class GeometryFlags
{
    private readonly Option<string?> _unit = Text(
            "--unit",
            "U",
            "The unit of the positions, if the file does not say: wavelength, m, cm, mm, inch and so on."
        ),
        _frequency = Text("--frequency", "F", "Such as 28GHz. It relates wavelengths to metres."),
        _speed = Text("--wave-speed", "C", "In m/s, such as 343 for sound in air. By default, the speed of light."),
        _steer = Text("--steer", "THETA,PHI", "Steer the beam, in degrees. Otherwise it stays where the weights put it."),
        _columns = Text("--columns", "NAMES", "What the columns hold, such as name,x,y,amplitude,phase."),
        _table = Text("--table", "NAME", "The sheet of a workbook, or the list in a JSON file, if there are several.");

    private readonly Option<bool> _transpose = new("--transpose") { Description = "Each column of the file is an element." };

    public static Option<string?> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static UserFile? ResultBeside(string path) => Beside(path, FileNames.Result);

    public static RunFiles? FilesBeside(string path) =>
        ResultBeside(path) is { } result ? new(result, Beside(path, FileNames.ElementFiles)) : null;

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[_unit, _frequency, _speed, _steer, _columns, _table, _transpose])
            command.Add(option);
    }

    public GeometrySettings Read(ParseResult parsed) =>
        new(
            parsed.GetValue(_unit),
            parsed.GetValue(_frequency),
            parsed.GetValue(_speed),
            parsed.GetValue(_steer),
            parsed.GetValue(_columns),
            parsed.GetValue(_table),
            parsed.GetValue(_transpose)
        );

    private static UserFile? Beside(string path, string name) =>
        new FileInfo(Path.Combine(Path.GetDirectoryName(path) ?? "", name)) is { Exists: true, Length: <= Job.LargestFile } file
            ? UserFile.Load(file.FullName, Job.LargestFile)
            : null;
}
