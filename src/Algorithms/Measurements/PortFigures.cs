namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// What the ports and the polarisation do, at their worst over the band and the scan. Each is null where it is not known.
/// </summary>
internal sealed record PortFigures
{
    /// <summary>The steerings tried are this many radians apart, or more if there would be too many.</summary>
    private const double Step = 0.03;

    /// <summary>In entries of the scattering matrix times cases: about a second.</summary>
    private const double WorkBudget = 5e8;

    /// <summary>A port this far below the strongest drive, in power, is taken as off.</summary>
    private const double Off = 1e-8;

    /// <summary>Patterns are kept to this many dB, so a purer polarisation cannot be told.</summary>
    private const double PurestDb = 100;

    /// <summary>The highest |(Sa)ₙ / aₙ| of a driven port.</summary>
    public double? ActiveReflectionDb { get; private init; }

    /// <summary>That port's index.</summary>
    public int? ActiveReflectionPort { get; private init; }

    /// <summary>All reflected power over all incident power.</summary>
    public double? ReflectedPowerDb { get; private init; }

    /// <summary>In the beam's direction, relative to the wanted polarisation.</summary>
    public double? CrossPolarDb { get; private init; }

    /// <summary>In the beam's direction.</summary>
    public double? AxialRatioDb { get; private init; }

    public static PortFigures Of(DrivenArray array, Specification specification)
    {
        var (service, figures) = (specification.Service, new PortFigures());
        if (service is { Coupling: null, Embedded: null, Scattering: null })
            return figures;
        var frequencies = service.Scattering?.Across(service.Band) ?? CouplingMatrices.Knots(service.Band, array.Response.Count);
        var work = (double)specification.Cases(Step, frequencies).Length * array.Response.Count * array.Response.Count;
        var wanted = service.Embedded is null ? default : Copolar(array.Response, specification);
        foreach (var inCase in specification.Cases(Step * Math.Max(Math.Sqrt(work / WorkBudget), 1), frequencies))
        {
            var pattern = array.In(inCase);
            if (Reflected(pattern, service) is { } waves)
                figures = figures.With(pattern.Drives, waves);
            if (service.Embedded is not null)
                figures = figures.With(pattern.Field(inCase.Steering), wanted);
        }
        return figures;
    }

    /// <summary>The polarisation that the job names, or else the strongest towards the beam.</summary>
    public static Polarised Copolar(ArrayResponse response, Specification specification) =>
        specification.Service.Polarisation is { } named
            ? Polarised.Of(named)
            : response.PerCurrent(specification.Nominal.Steering, specification.Nominal.Frequency).Strongest;

    /// <summary>The figures of these drives and the waves that come back, where they are worse than those so far.</summary>
    public PortFigures With(Complex[] drives, Complex[] waves)
    {
        var least = Off * drives.Max(Phasors.Power);
        double Ratio(int port) => drives[port].Power() > least ? waves[port].Power() / drives[port].Power() : 0;
        var port = Enumerable.Range(0, drives.Length).MaxBy(Ratio);
        var level = Scalars.PowerDb(Ratio(port));
        var worst = level <= ActiveReflectionDb ? this : this with { ActiveReflectionDb = level, ActiveReflectionPort = port };
        return worst with
        {
            ReflectedPowerDb = Higher(ReflectedPowerDb, Scalars.PowerDb(waves.Sum(Phasors.Power) / drives.Sum(Phasors.Power))),
        };
    }

    private static double Higher(double? held, double level) => Math.Max(held ?? level, level);

    public static Complex[]? Reflected(CasePattern pattern, Service service)
    {
        if (service.Coupling is not { } coupling)
            return service.Scattering?.Reflect(pattern.Drives, pattern.Case.Frequency);
        var transmission = coupling.Transmission(pattern.Case.Frequency);
        return [.. pattern.Drives.Zip(pattern.Currents, (drive, current) => drive - transmission * current)];
    }

    private PortFigures With(Polarised field, Polarised wanted)
    {
        var crossed = Scalars.PowerDb(field.Along(wanted.Orthogonal).Power() / (field.Along(wanted).Power() + 1e-300));
        return this with
        {
            CrossPolarDb = Higher(CrossPolarDb, Math.Max(crossed, -PurestDb)),
            AxialRatioDb = Higher(AxialRatioDb, Math.Min(field.AxialRatioDb, PurestDb)),
        };
    }
}
