namespace ClusterOpt.Algorithms.Measurements;

/// <summary>One case of a design: its level at one steering and one multiple of the design frequency, relative to the beam.</summary>
internal sealed class SteeredPattern
{
    private readonly Func<Direction, double> _level;

    public SteeredPattern(ArrayDesign design, Bearing steering, double frequency)
    {
        // A region may have its beam off broadside, where the weights' own phases put it.
        var layout = design.Region is { } region ? design.Unsteered.Steered(region.Beam * -1) : design.Unsteered;
        var array = design.Driven ?? new(design.Specification.Response(ArrayGeometry.Flat(layout.Positions)), layout.Weights);
        _level = array.In(design.Specification.Nominal with { Steering = steering.Direction, Frequency = frequency }).Level;
    }

    public double LevelDb(Bearing direction) => Scalars.PowerDb(_level(direction.Direction));
}
