using System.ComponentModel;
using System.Diagnostics;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Solvers;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Cli.Commands;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The results of a run with element.dipole." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new Command("verify", "Solve a dipole design with nec2c, and print its figures beside ours.") { folder, json };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(folder);
            UserFile Load(string name) =>
                File.Exists(Path.Combine(path, name))
                    ? UserFile.Load(Path.Combine(path, name), Job.LargestFile)
                    : throw new BadInputException(
                        $"{path} holds no {name}; name the folder of a run that designs one array, or of one run of a study"
                    );
            var (elements, result) = (Load(FileNames.Elements), Load(FileNames.Result));
            using var interruption = new Interruption();
            Verification verification;
            try
            {
                verification = new(result, elements, deck => RunNec(deck, interruption.Token));
            }
            catch (OperationCanceledException)
            {
                return (int)ExitCode.Interrupted;
            }
            Console.Write(
                parsed.GetValue(json) ? verification.Document : $"{TextGrid.Aligned(verification.Table)}{verification.Verdict}\n"
            );
            var report = Path.Combine(path, FileNames.Report);
            if (File.Exists(report))
            {
                WholeFile.Write(report, verification.AddTo(File.ReadAllText(report)));
                Console.Error.WriteLine($"Added the cuts to {report}");
            }
            return (int)ExitCode.Done;
        });
        return command;
    }

    /// <summary>It refuses long paths, so it runs in the deck's folder.</summary>
    private static string RunNec(string deck, CancellationToken interruption)
    {
        var scratch = Directory.CreateTempSubdirectory("clusteropt-").FullName;
        try
        {
            File.WriteAllText(Path.Combine(scratch, "array.nec"), deck);
            var start = new ProcessStartInfo("nec2c", ["-i", "array.nec", "-o", "array.out"]) { WorkingDirectory = scratch };
            using var nec = Process.Start(start) ?? throw new Win32Exception();
            using (interruption.Register(nec.Kill))
                nec.WaitForExit();
            interruption.ThrowIfCancellationRequested();
            return nec.ExitCode == 0
                ? File.ReadAllText(Path.Combine(scratch, "array.out"))
                : throw new OperationFailedException(
                    $"nec2c ended with code {nec.ExitCode}; to see why, run it on the deck that export --to nec writes"
                );
        }
        catch (Win32Exception)
        {
            throw new OperationFailedException(
                "verify needs the solver nec2c on the PATH. Install it with 'apt install nec2c' on Debian or Ubuntu, or in WSL on Windows; "
                    + "or run the deck of 'export --to nec' in any NEC-2"
            );
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }
}
