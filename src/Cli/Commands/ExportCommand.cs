using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("FILE") { Description = "A run's folder, or any geometry file that evaluate reads." };
        var format = new Option<string>("--to")
        {
            Description = $"One of {string.Join(", ", ExportFormat.All.Select(each => each.Name))}.",
            HelpName = "FORMAT",
            Required = true,
        };
        var output = GeometryFlags.Text("--out", "FILE", "The file to write. By default, it is printed.");
        var dipole = GeometryFlags.Text(
            "--dipole-length",
            "L",
            "For nec, if the job has no dipoles of its own: in wavelengths. By default, 0.5."
        );
        var (command, flags) = (
            new Command("export", "Write an array for a solver or for CAD.") { path, format, output, dipole },
            new GeometryFlags()
        );
        flags.AddTo(command);
        command.SetAction(parsed =>
        {
            var (to, settings, sources) = (
                ExportFormat.Named(parsed.GetRequiredValue(format)),
                flags.Read(parsed),
                Sources(parsed.GetRequiredValue(path))
            );
            var options = ExportOptions.For(to, settings, parsed.GetValue(dipole));
            var isOwn = FileNames.All.Contains(Path.GetFileName(sources[0]));
            var array = ExportedArray.Read(
                [.. sources.Select(source => UserFile.Load(source, Job.LargestFile))],
                isOwn ? GeometryFlags.ResultBeside(sources[0]) : null,
                options
            );
            var text = to.Write(array);
            foreach (var note in array.Notes.Concat(to.Remarks(array)))
                Console.Error.WriteLine(note);
            if (parsed.GetValue(output) is not { } target)
                Console.Write(text);
            else if (
                string.IsNullOrWhiteSpace(target)
                || Directory.Exists(target)
                || sources.Any(source => Path.GetFullPath(source) == Path.GetFullPath(target))
            )
                throw new BadInputException($"--out: '{target}' is a folder, or the file that is being read; name a new file");
            else
                WholeFile.Write(target, text);
        });
        return command;
    }

    private static string[] Sources(string path) =>
        !Directory.Exists(path) ? [path]
        : FileNames.Arrays.Select(name => Path.Combine(path, name)).Where(File.Exists).ToArray() is [_, ..] found ? found
        : throw new BadInputException(
            $"{path} holds no {FileNames.Elements}; name the folder of a run that designs one array, or of one run of a study"
        );
}
