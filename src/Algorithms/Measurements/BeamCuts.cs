namespace ClusterOpt.Algorithms.Measurements;

/// <summary>A beam as it is applied, for comparing designs of any kind on true axes.</summary>
/// <param name="Beam">Where it points.</param>
/// <param name="Size">The array's extent in wavelengths, across and upwards.</param>
/// <param name="LevelDb">Relative to the beam.</param>
internal sealed record BeamCuts(Bearing Beam, Point Size, Func<Bearing, double> LevelDb)
{
    /// <summary>Which of a design's arrays it is, if the design has several.</summary>
    public string? Name { get; init; }

    public static BeamCuts Of(SteerableArray array) =>
        new(array.Beam, array.Array.Response.Geometry.Breadth, array.At(array.Beam, array.Specification.Nominal.Frequency).LevelDb);

    /// <summary>Isotropic elements in a plane, with weights as applied.</summary>
    public static BeamCuts Of(Layout layout, Bearing beam)
    {
        var pattern = new Pattern(layout);
        var reference = pattern.Power(beam.Sines);
        return new(beam, layout.Bounds.Size, at => Scalars.PowerDb(pattern.Power(at.Sines) / reference));
    }

    /// <summary>For a beam of any shape, whose levels refer to its highest point.</summary>
    public static BeamCuts AtTop(ArrayResponse response, Case inCase, Complex[] drives)
    {
        var (pattern, size) = (new CasePattern(response, inCase, drives), response.Geometry.Breadth);
        double[] Angles(double extent) => extent > 0 ? Scalars.Spaced(-90, 90, (int)Math.Clamp(8 * extent, 91, 301)) : [0];
        var nodes = Angles(size.X).SelectMany(azimuth => Angles(size.Y).Select(elevation => new Bearing(azimuth, elevation)));
        var near = nodes.MaxBy(at => pattern.Power(at.Direction));
        Bearing At(Point shift) => new(near.Azimuth + (size.X > 0 ? shift.X : 0), near.Elevation + (size.Y > 0 ? shift.Y : 0));
        var (top, power) = Simplex.Maximise(shift => pattern.Power(At(shift).Direction), default, new Point(0.2, 0.2), 1e-6);
        return new(At(top), size, at => Scalars.PowerDb(pattern.Power(at.Direction) / power));
    }
}
