using ClusterOpt.Algorithms.Imaging;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>
/// Samples of a point spread function. Without headings, the columns are angle, re, im for a line, and u, v, re, im for a plane.
/// </summary>
internal static class PsfFile
{
    public static (DesiredPsf Psf, string Note) Read(UserFile file, bool isLine)
    {
        var table = NumberMatrix.IsNpy(file) ? null : TextTable.Read(file);
        var columns =
            table is not null && Columns.Headings(table, Role.Angle, Role.U) is { } names
                ? Columns.Of(file, table, names)
                : Unheaded(file, table is null ? NumberMatrix.Read(file) : NumberMatrix.Of(table), isLine);
        if (columns.Rows > ImagingJob.MostDirections)
            throw file.Error($"{columns.Rows} samples are more than the limit of {ImagingJob.MostDirections}");
        var us = columns.Read(Role.U)?.Select(u => u.Value.Real).ToArray()
            ?? columns.ReadDegrees(Role.Angle)?.Select(Scalars.SinDegrees).ToArray()
            ?? throw file.Error("there is no column named angle or u");
        var vs = isLine ? new Cell[us.Length] : columns.Read(Role.V) ?? throw file.Error("a planar array needs columns named u and v");
        Point[] directions = [.. us.Zip(vs, (u, v) => new Point(u, v.Value.Real))];
        if (Array.FindIndex(directions, q => Math.Max(Math.Abs(q.X), Math.Abs(q.Y)) > 2) is >= 0 and var outside)
            throw file.Error($"sample {outside} (counting from 0) has a u or v beyond ±2; for degrees, name the column angle");
        var values = columns.ReadWeights() ?? throw file.Error("there are no values; name their columns re and im, or amplitude and phase");
        return (new DesiredPsf(directions, values), $"Read {Path.GetFileName(file.Name)}: {columns.Rows} samples from {columns.Account}.");
    }

    private static Columns Unheaded(UserFile file, NumberMatrix matrix, bool isLine)
    {
        string[] names = [.. isLine ? ["angle"] : (string[])["u", "v"], "re", "im"];
        return matrix.Columns == names.Length || matrix.Columns == names.Length - 1
            ? new Columns(file, [.. names[..matrix.Columns].Select(ColumnName.Parse)], matrix.Rows, matrix.At)
            : throw file.Error($"without headings, the columns must be {string.Join(", ", names)}, and this has {matrix.Columns}");
    }
}
