namespace ClusterOpt.Algorithms.Responses;

/// <summary>An array with a taper, which each case steers plainly. Safe to share between threads.</summary>
internal sealed record DrivenArray(ArrayResponse Response, Complex[] Taper)
{
    public CasePattern In(Case inCase) => new(Response, inCase, Response.Steered(Taper, inCase));
}

/// <summary>The far field of one case.</summary>
internal sealed class CasePattern
{
    private readonly ArrayResponse _response;

    public CasePattern(ArrayResponse response, Case inCase, Complex[] drives)
    {
        (_response, Case, Drives) = (response, inCase, drives);
        Currents = response.Currents(drives, inCase.Frequency);
        BeamPower = Math.Max(Power(inCase.Steering), 1e-30 * drives.Sum(Phasors.Power) + 1e-300);
    }

    public Case Case { get; }
    public Complex[] Drives { get; }
    public Complex[] Currents { get; }

    /// <summary>The total power towards the steering.</summary>
    public double BeamPower { get; }

    public Polarised Field(Direction direction)
    {
        var common = _response.Common(direction, Case.Frequency);
        if (common == 0)
            return default;
        var (x, y) = _response.PerCurrent(direction, Case.Frequency).Field(Currents);
        return new(x * common, y * common);
    }

    public double Power(Direction direction) => Field(direction).Power;

    /// <summary>The total power, relative to the beam's.</summary>
    public double Level(Direction direction) => Power(direction) / BeamPower;
}
