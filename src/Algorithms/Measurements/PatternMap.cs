namespace ClusterOpt.Algorithms.Measurements;

/// <summary>
/// One case's levels over azimuth and elevation, quickly enough for a slider. One node lies on the beam. Where a flat array's lobes are
/// finer than the nodes, each node takes the highest of finer samples around it, so that no lobe hides.
/// </summary>
internal sealed class PatternMap
{
    private const double SamplesPerLobe = 2.5;

    /// <summary>Nodes times elements for the array factor and for other fields, and finer samples times elements: 10 ms each.</summary>
    private const double FactorBudget = 6e6,
        FieldBudget = 1.5e6,
        PoolingBudget = 3e8;

    private const int FewestNodes = 61,
        UsualNodes = 121,
        MostNodes = 201,
        MostOnCut = 20_001,
        Climbs = 32;

    private readonly SteeredPattern _pattern;
    private readonly Point _step;

    /// <summary>Where each node's level was found.</summary>
    private readonly Bearing[,] _sources;

    /// <summary>The tops of the finer samples. The nodes alone would hide those beside a higher lobe, such as the beam.</summary>
    private readonly List<(Bearing At, double Level)> _finerPeaks = [];

    /// <param name="pattern">The case.</param>
    /// <param name="window">Azimuths and elevations in degrees. Without a height or a width, it is a cut.</param>
    public PatternMap(SteeredPattern pattern, Box window)
    {
        _pattern = pattern;
        var (beam, isCut) = (Bearing.Of(pattern.Case.Steering), window.Size.X == 0 || window.Size.Y == 0);
        var affordable = (pattern.Currents is null ? FieldBudget : FactorBudget) / pattern.Response.Count;
        var most = isCut ? Math.Clamp(affordable, 721, MostOnCut) : Math.Clamp(Math.Sqrt(affordable), FewestNodes, MostNodes);
        var wanted = pattern.LobeWidth * (180 / Math.PI / (isCut ? 8 : SamplesPerLobe));
        double Step(double span, double fitting) => Math.Max(Math.Min(fitting, span / (isCut ? 720 : UsualNodes)), span / most);
        _step = new(Step(window.Size.X, wanted.X), Step(window.Size.Y, wanted.Y));
        Azimuths = Nodes(window.Low.X, window.High.X, beam.Azimuth, _step.X);
        Elevations = Nodes(window.Low.Y, window.High.Y, beam.Elevation, _step.Y);
        (Levels, _sources) = (new double[Azimuths.Length, Elevations.Length], new Bearing[Azimuths.Length, Elevations.Length]);
        for (var i = 0; i < Azimuths.Length; i++)
        {
            Cancellation.Check();
            for (var j = 0; j < Elevations.Length; j++)
                Levels[i, j] = pattern.Level((_sources[i, j] = new(Azimuths[i], Elevations[j])).Direction);
        }
        var slack = isCut ? 8 / SamplesPerLobe : 1;
        IsResolved = _step.X <= wanted.X * slack && _step.Y <= wanted.Y * slack;
        IsPooled = !IsResolved && !isCut && TryPool(window);
    }

    public double[] Azimuths { get; }
    public double[] Elevations { get; }

    /// <summary>Powers relative to the beam's, by azimuth and then by elevation.</summary>
    public double[,] Levels { get; }

    /// <summary>Whether the nodes are fine enough for the lobes.</summary>
    public bool IsResolved { get; }

    public bool IsPooled { get; }

    /// <summary>The top of the highest sidelobe in the field of view, from the highest nodes. Null if there is none.</summary>
    public (Bearing Direction, double LevelDb)? WorstLobe()
    {
        var peaks = Peaks().Concat(_finerPeaks).OrderByDescending(peak => peak.Level).DistinctBy(peak => peak.At);
        var tops = peaks.Where(peak => Counts(peak.At)).Take(Climbs).Select(peak => Climb(peak.At));
        return tops.Where(top => top.Level > 0 && !IsBeam(top.At)).OrderByDescending(top => top.Level).ToArray() is [var (at, level), ..]
            ? (at, Scalars.PowerDb(level))
            : null;
    }

    /// <summary>Evenly, with one on the anchor if that is in range.</summary>
    private static double[] Nodes(double from, double to, double anchor, double step)
    {
        if (step == 0)
            return [from];
        var first = anchor + Math.Ceiling((from - anchor) / step - 1e-9) * step;
        return [.. Enumerable.Range(0, (int)((to - first) / step + 1e-9) + 1).Select(k => first + k * step)];
    }

    private bool Counts(Bearing at) =>
        _pattern.Specification.View.Holds(at.Direction) && _pattern.Specification.Mainlobe?.Holds(new(at.Direction, _pattern.Case)) != true;

    /// <summary>Without a given main lobe, every top but the beam's is a sidelobe.</summary>
    private bool IsBeam(Bearing top) =>
        _pattern.Specification.Mainlobe is null && top.Direction.AngleTo(_pattern.Case.Steering) < 0.5 * _pattern.LobeWidth.X;

    private IEnumerable<(Bearing At, double Level)> Peaks()
    {
        var (columns, rows) = (Azimuths.Length, Elevations.Length);
        var counted = new double[columns + 2, rows + 2];
        for (var k = 0; k < columns * rows; k++)
            counted[k / rows + 1, k % rows + 1] = Counts(_sources[k / rows, k % rows]) ? Levels[k / rows, k % rows] : 0;
        for (var k = 0; k < columns * rows; k++)
        {
            var (i, j) = (k / rows + 1, k % rows + 1);
            var level = counted[i, j];
            if (level > counted[i - 1, j] && level >= counted[i + 1, j] && level > counted[i, j - 1] && level >= counted[i, j + 1])
                yield return (_sources[i - 1, j - 1], level);
        }
    }

    private (Bearing At, double Level) Climb(Bearing from)
    {
        Bearing At(Point shift) => new(from.Azimuth + shift.X, from.Elevation + (_step.Y > 0 ? shift.Y : 0));
        double Level(Point shift) => Counts(At(shift)) ? _pattern.Level(At(shift).Direction) : 0;
        var (top, level) = Simplex.Maximise(Level, default, _pattern.LobeWidth * (18 / Math.PI), 1e-5);
        return (At(top), level);
    }

    /// <summary>On a grid in sine space, the array factor is a matrix product.</summary>
    private bool TryPool(Box window)
    {
        if (_pattern.Currents is not { } currents)
            return false;
        var step = _pattern.LobeWidth * (1 / SamplesPerLobe);
        var (lowest, highest) = (Scalars.SinDegrees(window.Low.Y), Scalars.SinDegrees(window.High.Y));
        var (across, half) = (Math.Ceiling(2 / step.X), Math.Ceiling((highest - lowest) / 2 / step.Y));
        if (2 * across * half * Math.Max(currents.Count, 200) > PoolingBudget)
            return false;
        var (us, middle) = (Scalars.Spaced(-1, 1, (int)across + 1), (lowest + highest) / 2);
        double[][] rows = [.. GridPattern.Rows(currents.Steered(new(0, -middle)), us, step.Y, (int)half).Select(row => row.ToArray())];
        for (var i = 0; i < rows.Length; i++)
        {
            var (before, row, after) = (rows[Math.Max(i - 1, 0)], rows[i], rows[Math.Min(i + 1, rows.Length - 1)]);
            // Only a top can raise a node much, and finding a sample's node is the dear part.
            for (var j = 1; j + 1 < row.Length; j++)
            {
                if (row[j] >= row[j - 1] && row[j] > row[j + 1])
                    Pool(new(us[i], middle + (j - half) * step.Y), row[j], isPeak: row[j] >= before[j] && row[j] >= after[j]);
            }
        }
        return true;
    }

    private void Pool(Point sines, double factorPower, bool isPeak)
    {
        if (sines.LengthSquared > 1)
            return;
        var at = Bearing.Of(sines);
        var (i, j) = ((int)Math.Round((at.Azimuth - Azimuths[0]) / _step.X), (int)Math.Round((at.Elevation - Elevations[0]) / _step.Y));
        if (i < 0 || i >= Azimuths.Length || j < 0 || j >= Elevations.Length)
            return;
        var level = _pattern.Level(factorPower, Direction.FromSines(sines));
        if (isPeak)
            _finerPeaks.Add((at, level));
        if (level > Levels[i, j])
            (Levels[i, j], _sources[i, j]) = (level, at);
    }
}
