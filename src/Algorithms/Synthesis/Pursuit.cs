namespace ClusterOpt.Algorithms.Synthesis;

/// <summary>The sites that pursuit may choose from, and their inner products.</summary>
internal sealed class Atoms(SynthesisJob job, Point[] sites)
{
    private const int MostCached = 4096;

    private readonly double[]?[] _overlaps = new double[sites.Length][];

    public Point[] Sites => sites;
    public SynthesisJob Job => job;

    /// <summary>Each atom's inner product with the reference, as real and imaginary parts.</summary>
    public double[][] Correlations => field ??= Correlate();

    /// <summary>Threads that race compute the same row.</summary>
    public double[] Overlaps(int atom)
    {
        if (_overlaps[atom] is { } known)
            return known;
        var among = job.Fitted.Overlaps(sites);
        among.MoveTo(sites[atom]);
        var row = among.Value.ToArray();
        _overlaps[atom] = sites.Length <= MostCached ? row : null;
        return row;
    }

    private double[][] Correlate()
    {
        var (reference, weights) = (job.Fitted.Overlaps(job.Reference.Positions), job.Reference.Weights);
        return [With([.. weights.Select(w => w.Real)]), With([.. weights.Select(w => w.Imaginary)])];

        double[] With(double[] part) => Array.ConvertAll(sites, site =>
            {
                reference.MoveTo(site);
                return Vectors.Dot(reference.Value, part);
            });
    }
}

/// <summary>Orthogonal matching pursuit on the grid (Yang et al., eqs. 6 and 7), with the true spacing between chosen atoms.</summary>
internal sealed class Pursuit
{
    private readonly Atoms _atoms;
    private readonly double[] _re,
        _im;
    private readonly bool[] _isBlocked;

    /// <summary>Every atom's component along each of the orthonormalised chosen ones.</summary>
    private readonly List<double[]> _basis;

    public Pursuit(Atoms atoms, IEnumerable<int> chosen)
    {
        (_atoms, _re, _im, _isBlocked, _basis) = (
            atoms,
            [.. atoms.Correlations[0]],
            [.. atoms.Correlations[1]],
            new bool[atoms.Sites.Length],
            []
        );
        foreach (var atom in chosen)
            Add(atom);
    }

    private Pursuit(Pursuit other) =>
        (_atoms, _re, _im, _isBlocked, _basis, Chosen, Captured) = (
            other._atoms,
            [.. other._re],
            [.. other._im],
            [.. other._isBlocked],
            [.. other._basis],
            [.. other.Chosen],
            other.Captured
        );

    public List<int> Chosen { get; } = [];

    /// <summary>The reference's energy that the chosen atoms account for.</summary>
    public double Captured { get; private set; }

    /// <summary>The free atoms that match the residual best. Rounding makes symmetric atoms tie, and ties go by index.</summary>
    public IEnumerable<int> Ranked() => Enumerable.Range(0, _re.Length).Where(atom => !_isBlocked[atom]).OrderByDescending(Match);

    public Pursuit With(int atom)
    {
        var branch = new Pursuit(this);
        branch.Add(atom);
        return branch;
    }

    public Pursuit Complete(int count)
    {
        while (Chosen.Count < count)
        {
            Cancellation.Check();
            var (best, match) = (-1, -1.0);
            for (var atom = 0; atom < _re.Length; atom++)
                (best, match) = !_isBlocked[atom] && Match(atom) > match ? (atom, Match(atom)) : (best, match);
            if (best < 0)
                break;
            Add(best);
        }
        return this;
    }

    public void Add(int atom)
    {
        double[] direction = [.. _atoms.Overlaps(atom)];
        foreach (var earlier in _basis)
        {
            if (Math.Abs(earlier[atom]) > 1e-14)
                Vectors.AddScaled(direction.AsSpan(), -earlier[atom], earlier);
        }
        var scale = 1 / Math.Sqrt(Math.Max(direction[atom], 1e-12));
        Vectors.Scale(direction, scale);
        var share = new Complex(_re[atom], _im[atom]) * scale;
        Vectors.AddScaled(_re.AsSpan(), -share.Real, direction);
        Vectors.AddScaled(_im.AsSpan(), -share.Imaginary, direction);
        Captured += share.Power();
        _basis.Add(direction);
        Chosen.Add(atom);
        var (sites, reach) = (_atoms.Sites, Scalars.Square(_atoms.Job.Spacing.Minimum - Aperture.Slack));
        for (var other = 0; other < sites.Length; other++)
            _isBlocked[other] |= (sites[other] - sites[atom]).LengthSquared < reach;
    }

    private double Match(int atom) => Math.Round((_re[atom] * _re[atom] + _im[atom] * _im[atom]) * 1e15);
}
