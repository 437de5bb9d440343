namespace ClusterOpt.Algorithms.Placement;

/// <summary>How an element climbs to its next position.</summary>
public enum ElementSolver
{
    /// <summary>The paper's Algorithm 2.</summary>
    ConjugateGradient,

    /// <summary>The paper's Algorithm 3.</summary>
    Newton,
}

/// <summary>A filled, tapered grid.</summary>
/// <param name="Columns">Elements along x.</param>
/// <param name="Rows">Elements along y.</param>
/// <param name="Spacing">The pitches, in wavelengths.</param>
/// <param name="Taper">The taper along each axis.</param>
public sealed record FilledGrid(int Columns, int Rows, Point Spacing, Taper Taper)
{
    internal Layout Layout() => Arrays.Layout.Grid(Columns, Rows, Spacing.X, Spacing.Y, Taper);
}

/// <summary>The method of Vouras et al., "Optimized Sparse Sampling Lattices".</summary>
public sealed record ProjectionSettings
{
    /// <summary>The array whose pattern is the target. By default, a Hamming-tapered half-wave grid over the aperture's box.</summary>
    public FilledGrid? Reference { get; init; }

    /// <summary>In place of a grid: any array, with a complex taper too. If that steers it, the steering is taken out.</summary>
    public Layout? ReferenceArray { get; init; }

    /// <summary>A start stops once a pass raises its share of the target by less than this part of it.</summary>
    public double Tolerance { get; init; }

    /// <summary>How each element climbs.</summary>
    public ElementSolver Solver { get; init; }

    /// <summary>Whether elements move one after another, as in the paper, or all propose their moves from one snapshot.</summary>
    public bool Sequential { get; init; }

    /// <summary>Sweeps over all elements.</summary>
    public int Passes { get; init; } = 16;

    internal FilledGrid ReferenceFor(Aperture aperture) =>
        Reference
        ?? new((int)(2 * aperture.Bounds.Size.X) + 1, (int)(2 * aperture.Bounds.Size.Y) + 1, new Point(0.5, 0.5), Taper.Hamming);
}
