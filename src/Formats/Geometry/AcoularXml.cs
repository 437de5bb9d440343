using System.Text.RegularExpressions;
using System.Xml;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Acoular's microphone files: a pos element with x, y and z in metres for each.</summary>
internal static partial class AcoularXml
{
    public static GeometrySource Read(UserFile file, string text)
    {
        var positions = new List<double[]>();
        // The text is already decoded, and .NET would refuse the version 1.1 that some of these files declare.
        var body = Declaration().Replace(text, declaration => new string('\n', declaration.ValueSpan.Count('\n')));
        using var reader = XmlReader.Create(
            new StringReader(body),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null }
        );
        try
        {
            while (reader.Read())
            {
                if (reader.NodeType != XmlNodeType.Element || !reader.LocalName.Equals("pos", StringComparison.OrdinalIgnoreCase))
                    continue;
                positions.Add([Coordinate("x", null), Coordinate("y", null), Coordinate("z", "0")]);
                if (positions.Count > Evaluation.MostElements)
                    throw GeometryFile.TooMany(file, positions.Count);
            }
        }
        catch (XmlException error)
        {
            throw text.Contains("<!DOCTYPE", StringComparison.Ordinal)
                ? file.Error("XML with a DOCTYPE or entities is not read; remove that part")
                : file.Error(Math.Max(error.LineNumber, 1), $"this is not well-formed XML: {error.Message}");
        }
        return positions.Count == 0
            ? throw file.Error("there is no <pos x=\"...\" y=\"...\" z=\"...\"/> element; the only XML that is read is Acoular's")
            : new GeometrySource(
                "Acoular XML",
                new Columns(file, [.. "xyz".Select(axis => ColumnName.Parse($"{axis}"))], positions.Count, (row, axis) =>
                    (Complex)positions[row][axis]
                )
            )
            {
                Usual = LengthUnit.Metre,
            };

        double Coordinate(string name, string? fallback) =>
            (reader.GetAttribute(name) ?? reader.GetAttribute(name.ToUpperInvariant()) ?? fallback) is var value
            && Quantities.TryNumber(value?.Replace(',', '.') ?? "", out var number)
                ? number
                : throw file.Error(
                    ((IXmlLineInfo)reader).LineNumber,
                    $"{name} is {(value is null ? "missing" : Quantities.Quote(value))}; give it as a finite number of metres"
                );
    }

    [GeneratedRegex(@"^\s*<\?xml[^>]*\?>")]
    private static partial Regex Declaration();
}
