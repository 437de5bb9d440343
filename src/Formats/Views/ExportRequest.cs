using ClusterOpt.Formats.Exports;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Views;

/// <summary>An exported file, with what the command line would have said of it.</summary>
internal sealed record ExportedFile(string Name, string Text, string[] Notes);

/// <summary>What the user has typed about an export.</summary>
/// <param name="Format">Its name.</param>
/// <param name="Settings">The frequency and the steering.</param>
/// <param name="DipoleLength">For a deck of wires.</param>
/// <param name="Only">One of a radar's files, or null for all.</param>
internal sealed record ExportRequest(string Format, GeometrySettings Settings, string? DipoleLength, string? Only)
{
    /// <summary>The file's name begins with the stem.</summary>
    public ExportedFile Write(string stem, IEnumerable<UserFile> arrays, UserFile? result)
    {
        var to = ExportFormat.Named(Format);
        UserFile[] files = [.. arrays.Where(file => (Only ?? file.Name) == file.Name)];
        if (files.Length == 0)
            throw new BadInputException("there is no such array to export, or not yet");
        var array = ExportedArray.Read(files, result, ExportOptions.For(to, Settings, DipoleLength));
        return new($"{stem}-{to.Name}{to.Extension}", to.Write(array), [.. array.Notes, .. to.Remarks(array)]);
    }
}
