using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Imaging;

/// <summary>How few phase-only transmissions give this point spread function?</summary>
internal sealed class ImagingJob(Point[] transmit, Point[] receive, DesiredPsf psf)
{
    public const int MostElements = 256,
        MostImages = 64,
        MostDirections = 10_000,
        MostPhases = 3000;
    private const double MostJacobianEntries = 2e7,
        MostFloorWork = 1e9;

    public Point[] Transmit => transmit;
    public Point[] Receive => receive;
    public DesiredPsf Psf => psf;

    /// <summary>The count to use. Without it, the fewest that meet the tolerance are wanted.</summary>
    public int? Images { get; init; }

    public double? Tolerance { get; init; }
    public int? PhaseBits { get; init; }
    public long Seed { get; init; }

    public bool IsLine { get; } = LieOnALine(transmit, receive);
    public int Shifters => transmit.Length + receive.Length;
    public double Norm { get; } = Math.Sqrt(psf.Values.Sum(Phasors.Power));

    /// <summary>The most images that the limits on size allow.</summary>
    public int Affordable =>
        (int)Math.Min(MostImages, Math.Min(MostPhases, MostJacobianEntries / (2.0 * psf.Directions.Length)) / Shifters);

    /// <summary>Each element's cosines in one row and its sines in the next: the transmitters, then the receivers.</summary>
    public Dense<double> Steering => field ??= Tabulate();

    /// <summary>For a taper: this job at <see cref="DesiredPsf.AtDftPoints"/>, unless that has far more directions.</summary>
    public ImagingJob? OnCoarray =>
        field ??= psf.Coarray?.Count <= 2 * psf.Directions.Length && psf.AtDftPoints() is { } dft ? new(transmit, receive, dft) : null;

    public static bool LieOnALine(Point[] transmit, Point[] receive) => Box.Around(transmit).Size.Y + Box.Around(receive).Size.Y == 0;

    public void Check()
    {
        InvalidJobException.Unless(
            Norm > 0 && double.IsFinite(Norm),
            "psf",
            "the point spread function is zero in every direction, or too large"
        );
        InvalidJobException.Unless(
            (Images ?? 1) <= Affordable,
            Images is null ? "angles" : "images",
            $"{Shifters} phase shifters and {psf.Directions.Length} directions allow at most {Affordable} images; lower images or angles"
        );
    }

    /// <summary>The sum co-array, with the weights that the images give it: its pattern is the realised point spread function.</summary>
    public Layout Realised(IReadOnlyList<Image> images)
    {
        var weights = new Dictionary<Point, (Point Position, Complex Weight)>();
        foreach (var (t, sender) in transmit.Index())
        {
            foreach (var (r, listener) in receive.Index())
            {
                var weight = images.Aggregate(Complex.Zero, (sum, image) =>
                    sum + image.Gain * Phasors.Of((image.TxPhases[t] + image.RxPhases[r]) / 360)
                );
                var key = Rounded(sender + listener);
                weights[key] = (sender + listener, weights.GetValueOrDefault(key).Weight + weight);
            }
        }
        return new Layout([.. weights.Values.Select(sum => sum.Position)], [.. weights.Values.Select(sum => sum.Weight)]);
    }

    /// <summary>‖residual‖/‖ψ‖, by way of the co-array and so independently of the searches' own kernels.</summary>
    public double RelativeError(IReadOnlyList<Image> images)
    {
        var realised = new Pattern(Realised(images));
        return Math.Sqrt(psf.Directions.Zip(psf.Values, (q, wanted) => (realised.Field(q.X, q.Y) - wanted).Power()).Sum()) / Norm;
    }

    /// <summary>The half-wave positions that the desired function needs and no pair of elements has as its sum.</summary>
    public Point[] Holes()
    {
        var sums = Realised([]).Positions.Select(Rounded).ToHashSet();
        var wanted = psf.Coarray ?? DesiredPsf.Tapered(transmit, receive, Taper.Uniform, (1, 1)).Coarray!;
        return [.. wanted.Positions.Where((position, k) => wanted.Weights[k] != 0 && !sums.Contains(Rounded(position))).Select(Rounded)];
    }

    /// <summary>
    /// The error with every weight of the sum co-array free, which no number of images can beat. Zero if too costly to know.
    /// </summary>
    public double ErrorFloor()
    {
        var (sums, rows) = (Realised([]).Positions, psf.Directions.Length);
        if ((psf.Coarray is not null && Holes().Length == 0) || (rows + sums.Length) * Scalars.Square(sums.Length) > MostFloorWork)
            return 0;
        // The rows below the steering vectors are a ridge, which keeps nearly equal sums from spoiling the factorisation.
        var basis = CreateMatrix.Dense(rows + sums.Length, sums.Length, (v, k) => v < rows ? Phasors.Of(sums[k].Dot(psf.Directions[v]))
            : v - rows == k ? 1e-11
            : 0);
        var wanted = CreateVector.Dense([.. psf.Values, .. new Complex[sums.Length]]);
        return (basis * basis.QR().Solve(wanted) - wanted).SubVector(0, rows).L2Norm() / Norm;
    }

    private static Point Rounded(Point position) => new(Math.Round(position.X, 11) + 0, Math.Round(position.Y, 11) + 0);

    private Dense<double> Tabulate()
    {
        var table = new Dense<double>(2 * Shifters, psf.Directions.Length);
        foreach (var (k, position) in transmit.Concat(receive).Index())
        {
            foreach (var (v, direction) in psf.Directions.Index())
                (table[2 * k + 1, v], table[2 * k, v]) = double.SinCosPi(2 * position.Dot(direction));
        }
        return table;
    }
}

/// <summary>One transmission and reception: the phase shifters' settings in degrees, and the digital gain of its image.</summary>
internal sealed record Image(Complex Gain, double[] TxPhases, double[] RxPhases);

/// <summary>Images and their relative error.</summary>
internal sealed record ImageSet(Image[] Images, double Cost) : IRanked;
