using MathNet.Numerics.LinearAlgebra;

namespace ClusterOpt.Algorithms.Imaging;

/// <summary>How few phase-only transmissions give a point spread function?</summary>
public sealed record ImagingJob : DesignJob<ImagingDesign>
{
    internal const int MostElements = 256,
        MostImages = 64,
        MostDirections = 10_000,
        MostPhases = 3000;
    private const double MostJacobianEntries = 2e7,
        MostFloorWork = 1e9;

    /// <summary>Set <see cref="Images"/>, or <see cref="Tolerance"/> to ask for the fewest.</summary>
    /// <param name="transmit">The transmitters, in wavelengths.</param>
    /// <param name="receive">The receivers.</param>
    /// <param name="psf">What the images must add up to.</param>
    /// <exception cref="InvalidJobException">A side has no element, or more than 256.</exception>
    public ImagingJob(Point[] transmit, Point[] receive, DesiredPsf psf)
    {
        InvalidJobException.Within(transmit.Length, 1, MostElements, "transmit");
        InvalidJobException.Within(receive.Length, 1, MostElements, "receive");
        (Transmit, Receive, Psf) = (transmit, receive, psf);
        (IsLine, Norm) = (LieOnALine(transmit, receive), Math.Sqrt(psf.Values.Sum(Phasors.Power)));
    }

    /// <summary>The transmitters.</summary>
    public Point[] Transmit { get; }

    /// <summary>The receivers.</summary>
    public Point[] Receive { get; }

    /// <summary>What the images must add up to.</summary>
    public DesiredPsf Psf { get; }

    /// <summary>The count to use. Without it, the fewest that meet the tolerance are wanted.</summary>
    public int? Images { get; init; }

    /// <summary>A goal for the relative error.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The bits of each phase shifter. Without it, phases are exact.</summary>
    public int? PhaseBits { get; init; }

    /// <summary>How phases are found.</summary>
    public ImagingMethod Method { get; init; } = ImagingMethod.LevenbergMarquardt;

    internal override int? DefaultStarts => ImagingSearch.DefaultStarts(this);

    internal bool IsLine { get; }
    internal int Shifters => Transmit.Length + Receive.Length;
    internal double Norm { get; }

    /// <summary>The most images that the limits on size allow.</summary>
    internal int Affordable =>
        (int)Math.Min(MostImages, Math.Min(MostPhases, MostJacobianEntries / (2.0 * Psf.Directions.Length)) / Shifters);

    /// <summary>Each element's cosines in one row and its sines in the next: the transmitters, then the receivers.</summary>
    internal Dense<double> Steering => field ??= Tabulate();

    /// <summary>For a taper: this job at <see cref="DesiredPsf.AtDftPoints"/>, unless that has far more directions.</summary>
    internal ImagingJob? OnCoarray =>
        field ??= Psf.Coarray?.Count <= 2 * Psf.Directions.Length && Psf.AtDftPoints() is { } dft ? new(Transmit, Receive, dft) : null;

    internal static bool LieOnALine(Point[] transmit, Point[] receive) => Box.Around(transmit).Size.Y + Box.Around(receive).Size.Y == 0;

    internal override void Check()
    {
        InvalidJobException.Unless(Images is not null || Tolerance is not null, "", "give images, or tolerance to ask for the fewest");
        InvalidJobException.Within(Images, 1, MostImages, "images");
        InvalidJobException.Within(PhaseBits, 1, 16, "phase_bits");
        InvalidJobException.Unless(Psf.Directions.Length == Psf.Values.Length, "psf", "needs one value for each direction");
        InvalidJobException.Unless(
            Norm > 0 && double.IsFinite(Norm),
            "psf",
            "the point spread function is zero in every direction, or too large"
        );
        InvalidJobException.Unless(
            (Images ?? 1) <= Affordable,
            Images is null ? "angles" : "images",
            $"{Shifters} phase shifters and {Psf.Directions.Length} directions allow at most {Affordable} images; lower images or angles"
        );
    }

    /// <summary>The sum co-array, with the weights that the images give it: its pattern is the realised point spread function.</summary>
    internal Layout Realised(IReadOnlyList<Image> images)
    {
        var weights = new Dictionary<Point, (Point Position, Complex Weight)>();
        foreach (var (t, sender) in Transmit.Index())
        {
            foreach (var (r, listener) in Receive.Index())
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
    internal double RelativeError(IReadOnlyList<Image> images)
    {
        var realised = new Pattern(Realised(images));
        return Math.Sqrt(Psf.Directions.Zip(Psf.Values, (q, wanted) => (realised.Field(q.X, q.Y) - wanted).Power()).Sum()) / Norm;
    }

    /// <summary>For a taper, the same over all of [−1, 1]² in closed form. A table of samples says nothing between them.</summary>
    internal double ErrorBetweenAngles(IReadOnlyList<Image> images)
    {
        if (Psf.Coarray is not { } wanted)
            return 0;
        // Weights are subtracted place by place first, since a difference of energies would lose half the digits.
        var realised = Realised(images);
        var places = realised
            .Positions.Zip(realised.Weights)
            .Concat(wanted.Positions.Zip(wanted.Weights.Select(w => -w)))
            .GroupBy(place => Rounded(place.First), place => place.Second)
            .ToArray();
        var difference = new Layout([.. places.Select(place => place.Key)], [.. places.Select(place => place.Aggregate(Complex.Add))]);
        return Math.Sqrt(Math.Max(new Target(difference, new Point(1, 1)).Energy, 0) / wanted.Weights.Sum(Phasors.Power));
    }

    /// <summary>The half-wave positions that the desired function needs and no pair of elements has as its sum.</summary>
    internal Point[] Holes()
    {
        var sums = Realised([]).Positions.Select(Rounded).ToHashSet();
        var wanted = Psf.Coarray ?? DesiredPsf.Tapered(Transmit, Receive, Taper.Uniform, (1, 1)).Coarray!;
        return [.. wanted.Positions.Where((position, k) => wanted.Weights[k] != 0 && !sums.Contains(Rounded(position))).Select(Rounded)];
    }

    /// <summary>
    /// The error with every weight of the sum co-array free, which no number of images can beat. Zero if too costly to know.
    /// </summary>
    internal double ErrorFloor()
    {
        var (sums, rows) = (Realised([]).Positions, Psf.Directions.Length);
        if ((Psf.Coarray is not null && Holes().Length == 0) || (rows + sums.Length) * Scalars.Square(sums.Length) > MostFloorWork)
            return 0;
        // The rows below the steering vectors are a ridge, which keeps nearly equal sums from spoiling the factorisation.
        var basis = CreateMatrix.Dense(rows + sums.Length, sums.Length, (v, k) => v < rows ? Phasors.Of(sums[k].Dot(Psf.Directions[v]))
            : v - rows == k ? 1e-11
            : 0);
        var wanted = CreateVector.Dense([.. Psf.Values, .. new Complex[sums.Length]]);
        return (basis * basis.QR().Solve(wanted) - wanted).SubVector(0, rows).L2Norm() / Norm;
    }

    private protected override Problem<ImagingDesign> Choose() =>
        Of(new ImagingSearch(this, Method, StartsInUse), draft => new ImagingDesign(this, draft));

    private static Point Rounded(Point position) => new(Math.Round(position.X, 11) + 0, Math.Round(position.Y, 11) + 0);

    private Dense<double> Tabulate()
    {
        var table = new Dense<double>(2 * Shifters, Psf.Directions.Length);
        foreach (var (k, position) in Transmit.Concat(Receive).Index())
        {
            foreach (var (v, direction) in Psf.Directions.Index())
                (table[2 * k + 1, v], table[2 * k, v]) = double.SinCosPi(2 * position.Dot(direction));
        }
        return table;
    }
}
