namespace ClusterOpt.Algorithms.Measurements;

/// <summary>An array's gain towards its beam, in the case where that is lowest.</summary>
/// <param name="GainDbi">For the power of all drives.</param>
/// <param name="EirpDb">The EIRP over the power of the strongest drive.</param>
/// <param name="Weakest">That case.</param>
internal sealed record GainFigures(double GainDbi, double EirpDb, Case Weakest)
{
    /// <summary>The steerings tried are this many radians apart, or more if there would be too many.</summary>
    private const double Step = 0.03;

    /// <summary>In modelled microseconds: for a result, and for ranking.</summary>
    private const double Budget = 3e5,
        RoughBudget = 2e3;

    public static GainFigures Of(DrivenArray array, Specification specification, bool isRough = false)
    {
        var (service, count) = (specification.Service, array.Response.Count);
        var frequencies = (
            service.Coupling is null ? service.Element.Frequencies(service.Band) : CouplingMatrices.Knots(service.Band, count)
        )
            .Union([service.Band.Low, service.Band.High])
            .ToArray();

        // Elements that are alike leave the same array gain in every case, so one of them tells which case is weakest.
        var isAlike = specification.NearlyFolds(array.Response.Geometry.IsCurved) && array.Peaks is null;
        var work = 1 + 0.03 * count + (service.Coupling is null ? 0 : 8e-4 * count * count);
        var step = Step;
        while (!isAlike && step < 0.5 && specification.Cases(step, frequencies).Length * work > (isRough ? RoughBudget : Budget))
            step *= 1.5;
        var cases = specification.Cases(isAlike && service.Element.IsSmooth ? 0.5 : step, frequencies);
        var weakest = isAlike
            ? cases.MinBy(inCase =>
                Scalars.Square(service.Element.At(inCase.Steering, inCase.Frequency)) * service.Gain.At(inCase.Frequency)
            )
            : cases.MinBy(inCase => In(array, specification, inCase).GainDbi);
        return In(array, specification, weakest);
    }

    public static GainFigures In(DrivenArray array, Specification specification, Case inCase)
    {
        var power = array.In(inCase).BeamPower * specification.Service.Gain.At(inCase.Frequency);
        return new(
            Scalars.PowerDb(power / array.Taper.Sum(Phasors.Power)),
            Scalars.PowerDb(power / array.Taper.Max(Phasors.Power)),
            inCase
        );
    }

    /// <summary>Of one element alone, without coupling.</summary>
    public static double ElementDbi(Specification specification)
    {
        var alone = specification.Idealised with { Mainlobe = null, Peaks = null };
        return Of(new(alone.Response(ArrayGeometry.Flat([default(Point)])), [1]), alone).GainDbi;
    }

    /// <summary>The dB by which it falls short of each of a service's floors. They are negative for a floor that is met.</summary>
    public (double? GainDb, double? EirpDb) Shortfalls(Service service) =>
        (service.Limits.MinGainDbi - GainDbi, service.Limits.MinEirpDbw - service.PowerDbw - EirpDb);
}
