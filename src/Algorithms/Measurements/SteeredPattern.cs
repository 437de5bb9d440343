namespace ClusterOpt.Algorithms.Measurements;

/// <summary>An array with its taper, whose beam can be steered anywhere.</summary>
/// <param name="Array">The elements and the taper.</param>
/// <param name="Specification">Its view, its main lobe and its band.</param>
/// <param name="Beam">Where its own beam points.</param>
/// <param name="PeakSidelobeDb">Its reported level, if it has a sidelobe.</param>
internal sealed record SteerableArray(DrivenArray Array, Specification Specification, Bearing Beam, double? PeakSidelobeDb)
{
    public static SteerableArray Of(ArrayDesign design)
    {
        // A region may have its beam off broadside, where the weights' own phases put it.
        var (specification, own) = (design.Specification, design.Region?.Beam ?? default);
        var array = design.Driven ?? specification.Drive(design.Unsteered.Steered(own * -1));
        var beam = own == default ? Bearing.Of(specification.Nominal.Steering) : Bearing.Of(design.Service.Steer + own);
        return new(array, specification, beam, design.Metrics.PeakSidelobeDb);
    }

    /// <summary>Isotropic elements with weights as applied, in the array's own axes.</summary>
    public static SteerableArray Of(SpatialArray given, Evaluation found)
    {
        var geometry = new ArrayGeometry(given.InSpace);
        var mainlobe = found.Region.Mainlobe is { } ellipse ? new Mainlobe(ellipse) : null;
        var specification = new Specification(new(), given.Shape == ArrayShape.Line, mainlobe);
        var response = specification.Response(geometry);
        var taper = response.Steered(given.Layout.Weights, new(found.Beam, 1), sign: -1);
        return new(specification.Drive(response, taper), specification, Bearing.Of(found.Beam), found.Metrics.PeakSidelobeDb);
    }

    /// <param name="steering">Where the beam is to point.</param>
    /// <param name="frequency">A multiple of the design frequency.</param>
    public SteeredPattern At(Bearing steering, double frequency) => new(this, steering, frequency);
}

/// <summary>One case of an array: its level at one steering and frequency, relative to the beam.</summary>
internal sealed class SteeredPattern
{
    private readonly CasePattern _pattern;
    private readonly Pattern? _factor;

    public SteeredPattern(SteerableArray array, Bearing steering, double frequency)
    {
        (Response, Specification) = (array.Array.Response, array.Specification);
        _pattern = array.Array.In(Specification.Nominal with { Steering = steering.Direction, Frequency = frequency });
        if (Specification.IsSeparable(Response))
        {
            var centre = Box.Around(Response.Geometry.InPlane).Centre;
            Currents = new([.. Response.Geometry.InPlane.Select(position => (position - centre) * frequency)], _pattern.Currents);
            _factor = new(Currents);
        }
    }

    public ArrayResponse Response { get; }
    public Specification Specification { get; }
    public Case Case => _pattern.Case;

    /// <summary>If the field is an array factor times one pattern: the currents, at positions in this case's wavelengths.</summary>
    public Layout? Currents { get; }

    /// <summary>The width of its narrowest lobes across and upwards, in radians.</summary>
    public Point LobeWidth =>
        new Point(1 / Math.Max(Response.Geometry.Breadth.X, 1), 1 / Math.Max(Response.Geometry.Size.Length, 1)) * (1 / Case.Frequency);

    /// <summary>The level that an array factor of this power has in this direction.</summary>
    public double Level(double factorPower, Direction direction) =>
        factorPower * Scalars.Square(Response.Common(direction, Case.Frequency)) / _pattern.BeamPower;

    public double Level(Direction direction) =>
        _factor is null ? _pattern.Level(direction) : Level(_factor.Power(direction.Sines), direction);

    public double LevelDb(Bearing direction) => Scalars.PowerDb(Level(direction.Direction));
}
