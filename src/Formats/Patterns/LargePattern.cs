using System.Globalization;
using System.Text;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>Loads an element's pattern. One that is larger than a job's files may be is condensed to its total field.</summary>
internal static class LargePattern
{
    public const int Largest = 128 * UserFile.Megabyte;

    private const string Cure = "export fewer frequencies, or wider steps of angle";

    public static UserFile Load(JobFolder folder, string path)
    {
        UserFile file;
        try
        {
            file = folder.Load(path, Largest);
        }
        catch (BadInputException error) when (error.Message.EndsWith(UserFile.TooLarge("", Largest).Message, StringComparison.Ordinal))
        {
            throw new BadInputException($"{error.Message}; {Cure}");
        }
        return file.Bytes.Length <= JobFolder.LargestFile ? file : Condensed(file);
    }

    private static UserFile Condensed(UserFile file)
    {
        var pattern = PatternFile.Parse(file);
        var text = new StringBuilder($"{PatternFile.CondensedMark}\nfrequency (Hz),theta,phi,{(pattern.NamesGain ? "gain" : "field")}\n");
        foreach (var (theta, phi, field, hertz) in pattern.Samples.TakeWhile(_ => text.Length <= JobFolder.LargestFile))
            text.Append(
                CultureInfo.InvariantCulture,
                $"{hertz:0.######e0},{theta:0.####},{phi:0.####},{(pattern.NamesGain ? field * field : field):0.####e0}\n"
            );
        var fits = text.Length <= JobFolder.LargestFile && pattern.Samples.Count <= TableLimit.General.Rows;
        return fits && pattern.Faces is null && pattern.Samples.TrueForAll(sample => sample.Phi is not null)
            ? file with
            {
                Bytes = Encoding.UTF8.GetBytes(text.ToString()),
            }
            : throw file.Error($"its {pattern.Samples.Count} samples are too many to travel with the job; {Cure}");
    }
}
