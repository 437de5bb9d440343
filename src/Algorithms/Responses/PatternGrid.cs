namespace ClusterOpt.Algorithms.Responses;

/// <summary>A pattern at one frequency, on a grid of θ and φ in degrees, with cubic interpolation along both.</summary>
internal sealed class PatternGrid
{
    private const string Key = SampledElement.Key;

    /// <summary>A pattern is continued this many degrees past its last sample, since solvers often stop short of the horizon.</summary>
    private const double Overshoot = 1;

    /// <summary>A gap in φ is a hole in the coverage if it is wider than a quadrant, or so many times the usual step.</summary>
    private const double WidestGap = 2.5;

    /// <summary>Samples of one direction may differ by this share of the peak.</summary>
    private const double Disagreement = 0.05;

    private readonly double[] _thetas,
        _phis;
    private readonly double[][] _fields;
    private readonly bool _isCut;

    public PatternGrid(PatternSample[] samples)
    {
        InvalidJobException.Unless(
            samples.All(sample => Math.Abs(sample.Theta) <= 360 && !(Math.Abs(sample.Phi ?? 0) > 720) && sample.Field is >= 0 and < 1e300),
            Key,
            "the pattern needs angles within ±360 degrees, and magnitudes that are finite and not negative"
        );
        var highest = samples.MaxBy(sample => sample.Field);
        (Peak, PeakDirection) = (highest.Field, Direction.FromDegrees(highest.Theta, highest.Phi ?? 0));
        var known = Gather(samples);
        double[] thetas = [.. known.Keys.Select(at => at.Theta).Distinct().Order()],
            phis = [.. known.Keys.Where(at => !IsPole(at.Theta)).Select(at => at.Phi).Distinct().Order()];
        InvalidJobException.Unless(thetas.Length > 1 && phis.Length > 0, Key, "the pattern covers too little: it has a single θ");
        var isRing = samples.All(sample => sample.Phi is null);
        _isCut = !isRing && phis.Length <= 2;
        _phis = isRing ? phis : Unrolled(phis);
        var rows = Array.ConvertAll(thetas, theta => Array.ConvertAll(_phis, phi => Known(theta, phi)));
        // Under a ground plane the field jumps to nothing, and a cubic across the jump would ring.
        var lit = Math.Max(Array.FindLastIndex(rows, row => row.Max() > 1e-9 * Peak), Array.FindIndex(thetas, theta => theta >= 90)) + 1;
        (_thetas, _fields) = thetas[^1] > 90 ? (thetas[..lit], rows[..lit]) : (thetas, rows);
        Coverage = $"θ from {thetas[0]:0.#} to {thetas[^1]:0.#} degrees{(isRing || IsClosed ? "" : $" at φ {Azimuths()}")}";

        double Known(double theta, double phi) =>
            known.TryGetValue(Fold(theta, phi, isRing), out var field)
                ? field
                : throw new InvalidJobException(
                    Key,
                    $"the pattern has no sample at θ = {theta:0.###}, φ = {phi % 360 + (phi < 0 ? 360 : 0):0.###}; the file is cut short, "
                        + "or its angles do not form a grid"
                );

        string Azimuths() => _isCut ? $"= {string.Join(" and ", phis)}" : $"from {_phis[0] % 360:0.#} to {_phis[^1] % 360:0.#}";
    }

    public double Peak { get; }
    public Direction PeakDirection { get; }

    /// <summary>Whether it has one plane alone, or half of one.</summary>
    public bool IsCut => _isCut;

    /// <summary>The angles that the samples span, in words.</summary>
    public string Coverage { get; }

    private bool IsClosed => _phis.Length == 1 ? !_isCut : _phis[0] < 0 && !_isCut;

    public bool Covers(double theta, double phi) =>
        Spans(theta, phi) && (!_isCut || theta < 1e-6 || _phis.Any(cut => Math.Abs(Math.IEEERemainder(cut - phi, 360)) < 1e-6));

    /// <summary>Zero where the samples do not reach.</summary>
    public double At(double theta, double phi)
    {
        if (!Spans(theta, phi))
            return 0;
        Span<double> alongTheta = stackalloc double[4],
            alongPhi = stackalloc double[4];
        var (row, rows) = Scalars.Lagrange(_thetas, theta, alongTheta);
        var (column, columns) = Scalars.Lagrange(_phis, Wrapped(phi), alongPhi);
        var field = 0.0;
        for (var i = 0; i < rows; i++)
        {
            var fields = _fields[row + i].AsSpan(column, columns);
            for (var j = 0; j < fields.Length; j++)
                field += alongTheta[i] * alongPhi[j] * fields[j];
        }
        return Math.Max(field, 0);
    }

    private static bool IsPole(double theta) => theta is 0 or 180;

    /// <summary>One name for each direction: θ from 0 to 180, φ from 0 to below 360, and φ = 0 at the poles.</summary>
    private static (double Theta, double Phi) Fold(double theta, double phi, bool isRing)
    {
        var signed = Math.Round(Math.IEEERemainder(theta, 360), 4);
        var turned = Math.Round(((signed < 0 ? phi + 180 : phi) % 360 + 360) % 360, 4) % 360;
        return (Math.Abs(signed), isRing || IsPole(Math.Abs(signed)) ? 0 : turned);
    }

    private Dictionary<(double Theta, double Phi), double> Gather(PatternSample[] samples)
    {
        var known = new Dictionary<(double, double), double>();
        foreach (var (theta, phi, field, _) in samples)
        {
            var at = Fold(theta, phi ?? 0, isRing: phi is null);
            if (known.TryAdd(at, field) || Math.Abs(known[at] - field) <= Disagreement * Peak)
                continue;
            throw new InvalidJobException(
                Key,
                $"the pattern has two different values at θ = {at.Theta:0.###}{(phi is null ? "" : $", φ = {at.Phi:0.###}")}; "
                    + $"export the total field of one element and one setting{(phi is null ? ", with a column for φ" : "")}"
            );
        }
        return known;
    }

    /// <summary>A full circle gains two samples from across the seam at each end. An arc begins after its hole.</summary>
    private static double[] Unrolled(double[] phis)
    {
        double Around(int i) => phis[(i + 2 * phis.Length) % phis.Length] + 360 * Math.Floor((double)i / phis.Length);
        double[] gaps = [.. phis.Select((phi, i) => Around(i + 1) - phi)];
        var widest = Array.IndexOf(gaps, gaps.Max());
        return phis.Length <= 2 || gaps[widest] <= Math.Min(90, WidestGap * gaps.Order().ElementAt(gaps.Length / 2))
            ? [.. Enumerable.Range(-2, phis.Length + 4).Select(Around)]
            : [.. Enumerable.Range((widest + 1) % phis.Length, phis.Length).Select(Around)];
    }

    private bool Spans(double theta, double phi) =>
        theta >= _thetas[0] - Overshoot
        && theta <= _thetas[^1] + (_thetas[^1] == 90 ? 1e-9 : Overshoot)
        && (_phis.Length == 1 || Wrapped(phi) <= _phis[^1] + Overshoot || IsPole(theta));

    private double Wrapped(double phi)
    {
        var from = _phis[0] < 0 ? 0 : _phis[0] - Overshoot;
        return phi - 360 * Math.Floor((phi - from) / 360);
    }
}
