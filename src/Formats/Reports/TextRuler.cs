using OxyPlot;

namespace ClusterOpt.Formats.Reports;

// The SVG exporter itself measures text with this obsolete class, and the package has no other that can.
#pragma warning disable CS0618

/// <summary>The exporter's own ruler measures in points where the SVG has pixels, which clips legends and crowds axis titles.</summary>
internal sealed class TextRuler() : PdfRenderContext(1, 1, OxyColors.White)
{
    public const string Fonts = "Arial, Helvetica, sans-serif";

    /// <summary>It has Arial's widths. A reader without Arial gets a wider face, such as DejaVu Sans, which must fit too.</summary>
    private const double Widest = 1.16;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        base.MeasureText(text, "Arial", fontSize * 96 / 72, fontWeight) is var size ? new(size.Width * Widest, size.Height) : default;
}
