namespace ClusterOpt.Algorithms.Thinning;

/// <summary>The job's sites that are on, with their true peak sidelobe in dB as the cost.</summary>
internal sealed record SiteChoice(int[] Sites, double Cost) : IRanked;

/// <summary>Thinning's units: a tabu search from a tapered draw, from an earlier choice, or from halves of two.</summary>
internal sealed class Thinner
{
    /// <summary>
    /// In modelled microseconds: all starts by default, which with the rounds makes a run of under a minute; and the longest unit,
    /// which bounds what a kill loses.
    /// </summary>
    private const double Budget = 1.6e7,
        LongestUnit = 6e6;

    /// <summary>Sites times samples of a mask, past which it is sampled more coarsely.</summary>
    public const double MostMaskEntries = 3e6;

    /// <summary>Sites times lobes, past which more swaps pay better than a finer grid. That is about 32×32 sites at broadside.</summary>
    private const double MostFinelySampled = 2.5e5;

    /// <summary>They have twice the starts' work, and go on from the best of those.</summary>
    private const int DefaultRounds = 6;

    private readonly ThinningJob _job;
    private readonly int[] _free;
    private readonly Channels? _groups;
    private double? _workOfMeasure;

    public Thinner(ThinningJob job, Once<ISiteModel[]>? tables = null)
    {
        var taken = job.Pinned.Select(site => job.Channels[site]).ToHashSet();
        (_job, _free) = (job, [.. job.Allowed.Where(site => !taken.Contains(job.Channels[site]))]);
        _groups = job.Groups.Count > 0 ? new(_free.Select(site => job.Channels[site])) : null;
        Tables = tables ?? new(Tabulate);
    }

    /// <summary>Of the sidelobes, and of any mask. They hold for any number of elements.</summary>
    public Once<ISiteModel[]> Tables { get; }

    public int DefaultStarts => 2 * (int)Math.Clamp(Budget / (2 * Swaps * Model.Work) / 2, 1, _free.Length / 4 + 2);

    private ISiteModel Model =>
        Tables.Value is [var sidelobes, var mask]
            ? new MaskedSites(sidelobes, mask, _job.NearlyFolds ? Scalars.Square(_job.Elements) : 1)
            : Tables.Value[0];

    private int Occupied => _job.Elements - _job.Pinned.Length;

    /// <summary>The modelled microseconds of ranking one choice exactly.</summary>
    private double WorkOfMeasure => _workOfMeasure ??= _job.WorkOfLevel();

    /// <summary>The best few choices on the samples nearly always hold the true best. They may take an eighth of a long unit.</summary>
    private int Finalists => (int)Math.Clamp(LongestUnit / 8 / WorkOfMeasure, 2, 6);

    /// <summary>After forty swaps for each site, a tabu search gains less than a new start.</summary>
    private double Swaps => Math.Min(40 * _free.Length, Math.Max(LongestUnit / (2 * Model.Work), 30));

    public Evolution<SiteChoice> Search(int starts, int rounds = DefaultRounds)
    {
        var operators = new RoundOperators<SiteChoice>(
            choice => choice.Cost,
            (_, unit) => Start(unit),
            (parent, unit) => From(parent.Sites, unit.Random)
        )
        {
            Cross = Cross,
            Reported = choice => _job.LevelDb(choice.Sites, isFinal: true),
        };

        // A round has at least four units, so a job of few starts can afford one for each, less the time that measuring takes.
        var affordable = starts * LongestUnit / (LongestUnit + Finalists * WorkOfMeasure);
        return new(_job.Seed, starts, Start, operators, (int)Math.Min(rounds, Math.Round(affordable)));
    }

    public SiteChoice Start(Unit unit) => Improve(SiteSwaps.FavouringCentre(Distances(), unit.Random), unit.Random);

    private ISiteModel[] Tabulate() => _job.Specification.Rules.Length == 0 ? [OfSidelobes()] : [OfSidelobes(), OfMask()];

    private CaseSites InCases(bool isForMask) =>
        new(_job.Geometry.Among([.. _free, .. _job.Pinned]), _free.Length, _job.Specification, isForMask);

    private ISiteModel OfMask()
    {
        if (!_job.NearlyFolds)
            return InCases(isForMask: true);
        var windows = _job.Specification.Windows.ToArray();
        var perLobe = MaskedSites.PerLobe;
        while (perLobe > 2 && windows.Sum(window => window.Count(perLobe)) * _free.Length > MostMaskEntries)
            perLobe /= 1.2;
        Sample[] samples = [.. windows.SelectMany(window => window.Samples(perLobe)).Select(_job.Service.Fold)];
        return new SiteTables(_job.At(_free), 1, null, samples, _job.At(_job.Pinned));
    }

    private ISiteModel OfSidelobes()
    {
        if (!_job.NearlyFolds)
            return InCases(isForMask: false);
        var oversampling =
            _job.Region.IsLine ? 6
            : _job.Region.Lobes(_job.Bounds.Size) * _job.Allowed.Length > MostFinelySampled ? 3.5
            : 5;
        var samples = new SidelobeSamples(_job.Region, _job.Bounds.Size, oversampling);
        return SiteTables.Of(_job.At(_free), 1, samples, _job.At(_job.Pinned), _job.Allowed.Length);
    }

    /// <summary>
    /// From the centre, in a measure that makes the main lobe round. On a curve, the centre is the part nearest to the beam.
    /// </summary>
    private double[] Distances()
    {
        if (_job.Surface is not { Positions: var positions })
        {
            var (centre, radii) = (_job.Bounds.Centre, _job.MainlobeAngles ?? _job.Mainlobe);
            return Array.ConvertAll(_job.At(_free), site => new Point((site.X - centre.X) * radii.X, (site.Y - centre.Y) * radii.Y).Length);
        }
        var beam = _job.Service.Beam;
        var mean = positions.Aggregate((sum, position) => sum + position) * (1.0 / positions.Length);
        var front = mean + beam * (positions.Max(beam.Dot) - mean.Dot(beam));
        return Array.ConvertAll(_free, site => (positions[site] - front).Length);
    }

    private SiteChoice Cross(SiteChoice first, SiteChoice second, Unit unit)
    {
        var way = Point.Polar(1, unit.Random.Uniform(0, Math.Tau));
        bool IsNear(int site) => (_job.Sites[site] - _job.Bounds.Centre).Dot(way) < 0;
        return From([.. first.Sites.Where(IsNear), .. second.Sites.Where(site => !IsNear(site))], unit.Random);
    }

    /// <summary>If the sites are too many or too few, chance makes up the difference.</summary>
    private SiteChoice From(int[] sites, RandomStream random)
    {
        var on = sites.ToHashSet();
        return Improve([.. random.Permutation(_free.Length).OrderBy(place => !on.Contains(_free[place]))], random);
    }

    /// <summary>Samples miss the tops by a little, so the few best choices are all measured.</summary>
    private SiteChoice Improve(int[] order, RandomStream random)
    {
        var finalists = new List<SiteChoice>();
        var most = Finalists;
        new SiteSwaps(Model, order, Occupied, _job.Specification.IsCut, random, _groups).Run(Swaps, (places, peak) =>
        {
            if (!finalists.Exists(other => Math.Abs(other.Cost - peak) < 1e-4 * peak))
                Stage.Insert(finalists, new SiteChoice(places, peak), most);
            return finalists.Count < most ? double.PositiveInfinity : finalists[^1].Cost;
        });
        return finalists
            .Select(choice => choice.Sites.Select(place => _free[place]).Concat(_job.Pinned).Order().ToArray())
            .Select(sites => new SiteChoice(sites, _job.LevelDb(sites, isFinal: false)))
            .OrderBy(choice => choice.Cost)
            .First();
    }
}
