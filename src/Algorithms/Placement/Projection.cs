namespace ClusterOpt.Algorithms.Placement;

/// <summary>The projection of the target onto a layout's steering vectors (Vouras et al., eq. 13), held as H = G⁻¹ and s = HAᴴb.</summary>
internal sealed class Projection
{
    /// <summary>Keeps G invertible when elements stand much closer than half a wavelength.</summary>
    public const double Ridge = 1e-9;

    /// <summary>Real parts, then imaginary parts.</summary>
    private readonly double[][] _onTarget,
        _weights;

    public Projection(Beamspace space, Point[] positions)
    {
        Space = space;
        Positions = [.. positions];
        Table = space.NewTable(Count);
        (_onTarget, _weights) = ([new double[Count], new double[Count]], [new double[Count], new double[Count]]);
        var probe = space.NewProbe();
        for (var k = 0; k < Count; k++)
            Enter(probe, k);
        var gram = new Dense<double>(Count, Count);
        for (var k = 0; k < Count; k++)
        {
            probe.MoveTo(positions[k]);
            probe.OnElements(Table, 0, 0, gram.PaddedRow(k));
            gram[k, k] += Ridge;
        }
        if (!Cholesky.Factor(gram))
            throw new InvalidOperationException("The steering vectors are linearly dependent.");
        Inverse = Cholesky.Invert(gram);
        Solve();
    }

    public Beamspace Space { get; }
    public Point[] Positions { get; }
    public Dense<double> Table { get; }
    public Dense<double> Inverse { get; }

    /// <summary>The least-squares weights s of eq. 10.</summary>
    public Complex Weight(int element) => new(_weights[0][element], _weights[1][element]);

    /// <summary>Σ s·g, for real g.</summary>
    public Complex Combine(ReadOnlySpan<double> overlaps) =>
        new(Vectors.Dot(overlaps, _weights[0]), Space.IsComplex ? Vectors.Dot(overlaps, _weights[1]) : 0);

    public int Count => Positions.Length;

    /// <summary>The share of the target's energy that the layout captures: J of eq. 13.</summary>
    public double Captured => Vectors.Dot<double>(_weights[0], _onTarget[0]) + Vectors.Dot<double>(_weights[1], _onTarget[1]);

    /// <summary>The element leaves by H −= HₖHₖᵀ/Hₖₖ and returns by H += zzᵀ/D, where z = Hg and zₖ = −1.</summary>
    public void Move(int element, Point position, Beamspace.Probe probe)
    {
        Vectors.AddOuter(Inverse, -1 / Inverse[element, element], Inverse.Row(element).ToArray());
        Positions[element] = position;
        Enter(probe, element);
        double[] g = new double[Table.Width],
            z = new double[Count];
        probe.OnElements(Table, 0, 0, g);
        g[element] = 0;
        Vectors.Multiply(Inverse, g, z);
        var pivot = Math.Max(1 + Ridge - Vectors.Dot<double>(z, g), Ridge);
        z[element] = -1;
        Vectors.AddOuter(Inverse, 1 / pivot, z);
        Solve();
    }

    /// <summary>The least-squares weights with unit gain at broadside: eq. 68 as w = s + Ha(1 − aᵀs)/(aᵀHa).</summary>
    public Complex[] UnitGainWeights()
    {
        var towardsBeam = Enumerable.Range(0, Count).Select(k => Inverse.Row(k).ToArray().Sum()).ToArray();
        var shortfall = (1 - Space.TargetNorm * new Complex(_weights[0].Sum(), _weights[1].Sum())) / towardsBeam.Sum();
        return [.. towardsBeam.Select((h, k) => Space.TargetNorm * Weight(k) + h * shortfall)];
    }

    private void Enter(Beamspace.Probe probe, int element)
    {
        probe.MoveTo(Positions[element]);
        probe.WriteColumn(Table, element);
        var onTarget = probe.OnTarget(0, 0);
        (_onTarget[0][element], _onTarget[1][element]) = (onTarget.Real, onTarget.Imaginary);
    }

    private void Solve()
    {
        for (var part = 0; part < (Space.IsComplex ? 2 : 1); part++)
            Vectors.Multiply(Inverse, _onTarget[part], _weights[part]);
    }
}
