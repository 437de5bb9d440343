using System.Runtime.CompilerServices;

namespace ClusterOpt.Algorithms.Responses;

/// <summary>What the elements are, apart from where they stand.</summary>
/// <param name="Pattern">A lone element's.</param>
/// <param name="Coupling">How two of them couple, if they do.</param>
/// <param name="Embedded">In place of both, a pattern for each port.</param>
/// <param name="Channels">Which of them are steered together, if any are.</param>
internal sealed record ElementModel(
    ElementPattern Pattern,
    MutualCoupling? Coupling = null,
    EmbeddedPatterns? Embedded = null,
    Channels? Channels = null
);

/// <summary>
/// The field of an array is F(q) = Σ aₙ·gₙ(q, s), for drives a at s times the design frequency. The steering vector g is the product
/// of three parts: a factor that all elements share, each element's own pattern with the phase of its position, and the
/// inverse of the coupling matrix, which turns drives into currents. Safe to share between threads.
/// </summary>
internal sealed class ArrayResponse
{
    private readonly PhaseCentres _centres,
        _steered;
    private readonly OrientedElements? _oriented;
    private readonly CouplingMatrices? _coupling;

    public ArrayResponse(ArrayGeometry geometry, ElementModel elements, Band band)
    {
        (Geometry, Elements, Band) = (geometry, elements, band);
        _centres = new PhaseCentres(geometry.Positions);
        SteeredPositions = elements.Channels?.Centroids(geometry.Positions) ?? geometry.Positions;
        _steered = elements.Channels is null ? _centres : new PhaseCentres(SteeredPositions);
        _oriented = geometry.Normals is { } normals && elements.Embedded is null ? new OrientedElements(elements.Pattern, normals) : null;
        _coupling = elements.Coupling is { } coupling ? new CouplingMatrices(coupling, geometry.InPlane, band) : null;
    }

    public ArrayGeometry Geometry { get; }
    public ElementModel Elements { get; }
    public Band Band { get; }
    public int Count => Geometry.Count;

    /// <summary>The point whose steering phase each element takes: its own position, or its channel's centroid.</summary>
    public Direction[] SteeredPositions { get; }

    /// <summary>Whether all elements have one pattern, and face one way.</summary>
    public bool HasOnePattern => _oriented is null && Elements.Embedded is null;

    /// <summary>Whether the fields on a grid of u and v are a matrix product.</summary>
    public bool IsSeparable => HasOnePattern && !Geometry.IsCurved;

    /// <summary>The factor that all elements share.</summary>
    public double Common(Direction direction, double frequency) => HasOnePattern ? Elements.Pattern.At(direction, frequency) : 1;

    /// <summary>Each element's field for a unit current, without the common factor.</summary>
    public SteeringVector PerCurrent(Direction direction, double frequency, double nearness = 0)
    {
        var phasors = _centres.At(direction, frequency, nearness, spreads: true);
        _oriented?.Apply(direction, frequency, phasors);
        return Elements.Embedded?.Apply(direction, frequency, phasors) ?? new(phasors, []);
    }

    /// <summary>The coupling matrix is symmetric, so this is also its own adjoint.</summary>
    public Complex[] Currents(Complex[] drives, double frequency) => _coupling?.Solve(drives, frequency) ?? drives;

    /// <summary>The steering vector: each port's field for a unit drive.</summary>
    public SteeringVector PerDrive(Direction direction, double frequency, double nearness = 0)
    {
        var common = Common(direction, frequency);
        return PerCurrent(direction, frequency, nearness)
            .Select(fields => Array.ConvertAll(Currents(fields, frequency), field => field * common));
    }

    /// <summary>Plain steering: aₙ = wₙ·exp(−j2πs·rₙ·q₀), or focusing. With the sign −1 it takes the steering out again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex[] Steered(ReadOnlySpan<Complex> taper, Case to, int sign = 1)
    {
        var drives = _steered.At(to.Steering, -sign * to.Frequency, to.Nearness, spreads: false);
        for (var n = 0; n < drives.Length; n++)
            drives[n] *= taper[n];
        return drives;
    }

    /// <summary>The fields in many directions at once, and their adjoint.</summary>
    public FieldSampler Sampler(DirectionSet set)
    {
        if (!IsSeparable || set.Nearness > 0)
            return new TableSampler(set, this);
        var sampler = PlanarSampler.For(set, Count);
        sampler.MoveTo(Geometry.InPlane);
        return sampler;
    }
}
