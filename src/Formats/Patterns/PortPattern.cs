using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Patterns;

/// <summary>One port's complex pattern on a grid of θ from 0 and φ all the way round.</summary>
/// <param name="Format">What kind of file it came from.</param>
/// <param name="Grid">Its directions.</param>
/// <param name="Hertz">Its frequencies in rising order, or one 0 if the file does not say.</param>
/// <param name="Parts">For each frequency and direction, the real and imaginary parts of Eθ and then of Eφ.</param>
internal sealed record PortPattern(string Format, AngleGrid Grid, double[] Hertz, float[][] Parts)
{
    /// <summary>Cubics need this many samples along each angle.</summary>
    private const int FewestAngles = 5;

    public string Description =>
        FormattableString.Invariant($"{Grid.Thetas.Length} θ up to {Grid.Thetas[^1]:0.#}° by {Grid.Phis.Length} φ, at ")
        + string.Join(", ", Hertz.Take(4).Select(Frequency))
        + (Hertz.Length > 4 ? " and more" : "");

    public static PortPattern Read(UserFile file)
    {
        var (format, samples) = PatternFile.Parse(file);
        if (!samples.Exists(sample => sample.AlongTheta != 0 || sample.AlongPhi != 0))
        {
            throw file.Error(
                "it has no complex Eθ and Eφ, which an embedded pattern needs; export the fields with their phases, as HFSS's .ffd, "
                    + "CST's .ffs, Feko's .ffe or NEC's output"
            );
        }
        var folded = samples.ConvertAll(Fold);
        var grid = new AngleGrid(
            [.. folded.Select(sample => sample.Theta).Distinct().Order()],
            [.. folded.Where(sample => !IsPole(sample.Theta)).Select(sample => sample.Phi ?? 0).Distinct().Order()]
        );
        if (!IsWhole(grid))
            throw file.Error("it covers too little: an embedded pattern needs θ from 0 and φ all the way round, in at least 5 steps each");
        var sheets = folded.GroupBy(sample => sample.Hertz).OrderBy(sheet => sheet.Key).ToArray();
        return new(format, grid, [.. sheets.Select(sheet => sheet.Key)], [.. sheets.Select(sheet => OnGrid(file, grid, [.. sheet]))]);
    }

    public bool HasGridOf(PortPattern other) =>
        Grid.Thetas.SequenceEqual(other.Grid.Thetas) && Grid.Phis.SequenceEqual(other.Grid.Phis) && Hertz.SequenceEqual(other.Hertz);

    /// <summary>With every so many-th θ and φ. The last θ stays.</summary>
    public PortPattern Thinned(int stride)
    {
        int[] rows = [.. Enumerable.Range(0, Grid.Thetas.Length).Where(i => i % stride == 0 || i == Grid.Thetas.Length - 1)];
        int[] columns = [.. Enumerable.Range(0, Grid.Phis.Length).Where(j => j % stride == 0)];
        int[] kept = [.. rows.SelectMany(i => columns.SelectMany(j => Enumerable.Range(4 * (i * Grid.Phis.Length + j), 4)))];
        return this with
        {
            Grid = new(Array.ConvertAll(rows, i => Grid.Thetas[i]), Array.ConvertAll(columns, j => Grid.Phis[j])),
            Parts = Array.ConvertAll(Parts, sheet => Array.ConvertAll(kept, index => sheet[index])),
        };
    }

    private static string Frequency(double hertz) => hertz > 0 ? Headline.Hertz(hertz) : "an unnamed frequency";

    private static bool IsPole(double theta) => theta is 0 or 180;

    private static double Wrapped(double phi) => Math.Round((phi % 360 + 360) % 360, 4) % 360;

    /// <summary>(−θ, φ) is (θ, φ + 180), where both unit vectors point the other way.</summary>
    private static FileSample Fold(FileSample sample)
    {
        var signed = Math.Round(Math.IEEERemainder(sample.Theta, 360), 4);
        var isOpposite = signed < 0 && (signed > -180 || sample.Theta < 0);
        var sign = isOpposite ? -1 : 1;
        return sample with
        {
            Theta = Math.Abs(signed),
            Phi = Wrapped((sample.Phi ?? 0) + (isOpposite ? 180 : 0)),
            AlongTheta = sign * sample.AlongTheta,
            AlongPhi = sign * sample.AlongPhi,
        };
    }

    private static bool IsWhole(AngleGrid grid)
    {
        var (thetas, phis) = grid;
        if (thetas.Length < FewestAngles || phis.Length < FewestAngles || thetas[0] > 0)
            return false;
        double[] gaps = [.. phis.Zip(phis.Skip(1).Append(phis[0] + 360), (from, to) => to - from).Order()];
        return gaps[^1] <= 2.5 * gaps[gaps.Length / 2];
    }

    private static float[] OnGrid(UserFile file, AngleGrid grid, FileSample[] samples)
    {
        var known = new Dictionary<(double, double), FileSample>(samples.Length);
        var tolerance = 0.05 * samples.Max(sample => sample.AlongTheta.Magnitude + sample.AlongPhi.Magnitude);
        foreach (var sample in samples)
        {
            var at = (sample.Theta, sample.Phi ?? 0);
            if (
                !known.TryAdd(at, sample)
                && (known[at].AlongTheta - sample.AlongTheta).Magnitude + (known[at].AlongPhi - sample.AlongPhi).Magnitude > tolerance
            )
                throw file.Error($"it has two different fields at θ = {at.Theta:0.###}, φ = {at.Item2:0.###}; export one port to a file");
        }
        var parts = new float[4 * grid.Count];
        for (var i = 0; i < grid.Count; i++)
        {
            var (theta, phi) = (grid.Thetas[i / grid.Phis.Length], grid.Phis[i % grid.Phis.Length]);
            var sign =
                known.TryGetValue((theta, phi), out var sample) ? 1
                : IsPole(theta) && known.TryGetValue((theta, Wrapped(phi + 180)), out sample) ? -1
                : throw file.Error(
                    $"it has no sample at θ = {theta:0.###}, φ = {phi:0.###}; it is cut short, or its angles do not form a grid"
                );
            (parts[4 * i], parts[4 * i + 1]) = ((float)(sign * sample.AlongTheta.Real), (float)(sign * sample.AlongTheta.Imaginary));
            (parts[4 * i + 2], parts[4 * i + 3]) = ((float)(sign * sample.AlongPhi.Real), (float)(sign * sample.AlongPhi.Imaginary));
        }
        return parts.All(float.IsFinite) ? parts : throw file.Error("a field is too large to be real; export the file again");
    }
}
