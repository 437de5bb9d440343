namespace ClusterOpt.Algorithms.Measurements;

/// <summary>One case of a service: the level |A(k)|·E(q)/E(q₀) at one steering and one multiple of the design frequency.</summary>
internal sealed class SteeredPattern(ArrayDesign design, Bearing steering, double frequency)
{
    private readonly Pattern _pattern = new(design.Unsteered);

    private double BeamPower => field > 0 ? field : field = Math.Max(_pattern.Power(design.Region.Beam) * Gain(steering.Sines), 1e-300);

    public double LevelDb(Bearing direction) =>
        Scalars.PowerDb(
            _pattern.Power(design.Region.Beam + (direction.Sines - steering.Sines) * frequency) * Gain(direction.Sines) / BeamPower
        );

    private double Gain(Point sines) => Scalars.Square(design.Service.Element.At(Direction.FromSines(sines), frequency));
}
