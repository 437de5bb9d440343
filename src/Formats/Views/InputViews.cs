using System.Text;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>A geometry file that was dropped on the page.</summary>
internal sealed record Upload(string Name, byte[] File, GeometrySettings? Settings = null);

internal sealed record Example(string Name, string Job);

/// <summary>Views of what the user is typing or has dropped. Mistakes are expected here, so they are answers and not failures.</summary>
internal static partial class InputViews
{
    public static IEnumerable<Example> Examples() =>
        Resources
            .Names(".yaml")
            .Select(name => new Example(Path.GetFileNameWithoutExtension(name), Resources.Text(name)))
            .OrderBy(example => example.Name, StringComparer.Ordinal);

    public static Job Parse(Submission submission) =>
        Job.Parse(new UserFile("job", Encoding.UTF8.GetBytes(submission.Job)), submission.Files);

    public static View Validate(Submission submission) =>
        OrError(() =>
        {
            var job = Parse(submission);
            return View.Of(null, [$"This is {job.Description}.", .. job.Notes], [(job.Study?.Jobs[0] ?? job).Problem.Sketch?.Invoke()]);
        });

    public static View Evaluate(Upload upload) =>
        OrError(() =>
        {
            var (settings, name) = (upload.Settings ?? new(), Path.GetFileName(upload.Name));
            var file =
                upload.File.Length <= Job.LargestFile ? new UserFile(name, upload.File) : throw UserFile.TooLarge(name, Job.LargestFile);
            var result = EvaluationResult.Of(file, null, settings.Options, new BeamOptions(settings.Angles), null);
            return View.Of(
                result.Design,
                [.. result.Warnings.Select(warning => $"Warning: {warning}."), .. result.Notes, result.Design.Assumptions],
                result.Design.Figures()
            );
        });

    private static View OrError(Func<View> view)
    {
        try
        {
            return view();
        }
        catch (BadInputException error)
        {
            var place = JobLine().Match(error.Message);
            return View.Of(null, [], []) with
            {
                Error = error.Message[place.Length..],
                Line = int.TryParse(place.Groups[1].ValueSpan, out var line) ? line : null,
            };
        }
    }

    [GeneratedRegex("^job:([0-9]+): ")]
    private static partial Regex JobLine();
}
