namespace ClusterOpt.Algorithms.Responses;

/// <summary>An array with a taper, which each case steers plainly. Safe to share between threads.</summary>
internal sealed record DrivenArray(ArrayResponse Response, Complex[] Taper)
{
    /// <summary>For a difference beam: about the offset k of one of its two peaks.</summary>
    public Point? Peaks { get; init; }

    public CasePattern In(Case inCase) => new(Response, inCase, Response.Steered(Taper, inCase), Peaks);
}

/// <summary>The field of one case.</summary>
internal sealed class CasePattern
{
    private readonly ArrayResponse _response;

    public CasePattern(ArrayResponse response, Case inCase, Complex[] drives, Point? peaks = null)
    {
        (_response, Case, Drives) = (response, inCase, drives);
        foreach (var drive in drives)
            DrivePower += drive.Power();
        Currents = response.Currents(drives, inCase.Frequency);
        Beam = peaks is { } offset ? new[] { TopNear(offset), TopNear(offset * -1) }.MaxBy(Power) : inCase.Steering;
        BeamPower = Math.Max(Power(Beam), 1e-30 * DrivePower + 1e-300);
    }

    public Case Case { get; }
    public Complex[] Drives { get; }
    public Complex[] Currents { get; }

    /// <summary>What levels refer to: the steering, or the higher peak of a difference beam.</summary>
    public Direction Beam { get; }

    /// <summary>The total power there.</summary>
    public double BeamPower { get; }

    public double DrivePower { get; }

    public Polarised Field(Direction direction)
    {
        var common = _response.Common(direction, Case.Frequency);
        if (common == 0)
            return default;
        var (x, y) = _response.PerCurrent(direction, Case.Frequency, Case.Nearness).Field(Currents);
        return new(x * common, y * common);
    }

    public double Power(Direction direction) => Field(direction).Power;

    /// <summary>The total power, relative to the beam's.</summary>
    public double Level(Direction direction) => Power(direction) / BeamPower;

    /// <summary>The direction that has this offset k. On a curve, k counts radians across and upwards.</summary>
    public static Direction AtOffset(ArrayGeometry geometry, Case inCase, Point k)
    {
        var offset = k * (1 / inCase.Frequency);
        if (!geometry.IsCurved)
            return Direction.FromSines(inCase.Steering.Sines + offset).Unit();
        var (across, upwards) = inCase.Steering.Upright();
        return (inCase.Steering + across * offset.X + upwards * offset.Y).Unit();
    }

    /// <summary>The top of the lobe at an offset. Along an axis in which the array has no extent, it stays there.</summary>
    public Direction TopNear(Point offset)
    {
        var (geometry, size) = (_response.Geometry, _response.Geometry.Size);
        var free = new Point(size is { U: 0, W: 0 } ? 0 : 1, size.V == 0 ? 0 : 1);
        Direction At(Point shift) => AtOffset(geometry, Case, offset + new Point(free.X * shift.X, free.Y * shift.Y));
        var step = 0.05 / Math.Max(size.Length, 1);
        return At(Simplex.Maximise(shift => Power(At(shift)), default, new Point(step, step), 1e-6).At);
    }
}
