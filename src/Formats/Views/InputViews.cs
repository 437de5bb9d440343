using System.Text;
using System.Text.RegularExpressions;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

internal sealed record Example(string Name, string Job, string? Title);

/// <summary>Views of what the user is typing or has dropped. Mistakes are expected here, so they are answers and not failures.</summary>
internal static partial class InputViews
{
    public static IEnumerable<Example> Examples() =>
        Resources
            .Names(".yaml")
            .Select(name => ExampleOf(new UserFile(name, Encoding.UTF8.GetBytes(Resources.Text(name)))))
            .OrderBy(example => example.Name, StringComparer.Ordinal);

    private static Job Parse(Submission submission) =>
        Job.Parse(new UserFile("job", Encoding.UTF8.GetBytes(submission.Job)), submission.Files);

    /// <summary>The job as it will run, with the text that the user wrote.</summary>
    public static JobBundle Accept(Submission submission) =>
        submission.Typed?.Length > Job.LargestJob
            ? throw UserFile.TooLarge("typed", Job.LargestJob)
            : Parse(submission).Bundle with
            {
                Typed = submission.Typed ?? submission.Job,
            };

    public static View Validate(Submission submission) =>
        OrError(() =>
        {
            var job = Parse(submission);
            return View.Of(null, [$"This is {job.Description}.", .. job.Notes], [(job.Study?.Jobs[0] ?? job).Problem.Sketch?.Invoke()]);
        });

    public static View OrError(Func<View> view)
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

    private static Example ExampleOf(UserFile file) =>
        new(Path.GetFileNameWithoutExtension(file.Name), file.Text(), (YamlTree.Read(file).Find("title") as YamlText)?.Text);

    [GeneratedRegex("^job:([0-9]+): ")]
    private static partial Regex JobLine();
}
