using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Mimo;

/// <summary>
/// Searches a board on its grid. With one side held, the other is a thinned array whose directions are weighted by the first's
/// pattern. Each antenna in turn goes to its best site, and a kick moves one or two at random once none can gain.
/// </summary>
internal sealed class GridWalk
{
    /// <summary>In modelled microseconds: all starts by default, and the longest unit.</summary>
    private const double Budget = 1.5e7,
        LongestUnit = 2e6;

    /// <summary>A kick may raise the logarithm of the norm by about this much and still be followed.</summary>
    private const double Temperature = 0.02;

    /// <summary>Under limits on the virtual array, the shortlist is the part of so many that keeps them best.</summary>
    private const int LimitedShortlists = 6;

    private const int Power = 16,
        Finalists = 6;

    private static readonly Point Nowhere = new(double.NaN, double.NaN);

    private readonly MimoJob _job;
    private readonly Board _board;
    private readonly VirtualLimits _limits;
    private readonly Point[][] _sites;
    private readonly Once<SiteTables[]> _tables;

    public GridWalk(MimoJob job)
    {
        (_job, _board, _limits) = (job, new Board(job), new VirtualLimits(job));
        _sites = [Sites(job.Transmit, job.Grid ?? default), Sites(job.Receive, job.Grid ?? default)];
        _tables = new(() =>
        {
            var samples = new SidelobeSamples(job.Region, job.Size, job.IsLine ? 6 : 3);
            return Array.ConvertAll(_sites, sites => SiteTables.Of(sites, 1, samples, [], _sites.Max(side => side.Length)));
        });
    }

    /// <summary>One antenna is a large part of a small side, so there the slopes say little and more sites are tried.</summary>
    private int Shortlist => Math.Max(6, 100 / Math.Min(_job.Transmit.Elements, _job.Receive.Elements) / (_job.IsLine ? 1 : 2));

    private double WorkOfSweep => _board.Count * _tables.Value.Max(tables => tables.Work + (Shortlist + 2) * tables.WorkOfTry);

    private int Sweeps => (int)Math.Clamp(LongestUnit / WorkOfSweep, 6, 40 * _board.Count);

    public static int DefaultStarts(MimoJob job) =>
        new GridWalk(job) is var walk ? 2 * (int)Math.Clamp(Budget / (walk.Sweeps * walk.WorkOfSweep) / 2, 1, 4 * walk._board.Count) : 0;

    public static Point[] Sites(MimoSide side, Point pitch) =>
        Array.FindAll(Lattices.Sites(side.Aperture, default, pitch with { Y = 0 }, pitch with { X = 0 }), site =>
            side.Overhang(site) <= Aperture.Slack
        );

    public Evolution<Candidate> Search()
    {
        Candidate? Start(Unit unit) => Scatter(unit.Random) is { } antennas ? Walk(antennas, unit.Random) : null;
        var operators = new RoundOperators<Candidate>(
            found => found.Cost,
            (_, unit) => Start(unit),
            (parent, unit) => Walk(parent.Layout.Positions, unit.Random)
        )
        {
            Reported = found =>
                _limits.Ranked(Sidelobes.TrueDb(_board.Virtual(found.Layout.Positions), _job.Region), found.Layout.Positions),
        };
        return new(_job.Seed, _job.StartsInUse, Start, operators, Math.Min(6, _job.StartsInUse));
    }

    private int Side(int k) => k < _job.Transmit.Elements ? 0 : 1;

    /// <summary>Random free sites. On a crowded board, later attempts pack each side from one end.</summary>
    private Point[]? Scatter(RandomStream random)
    {
        for (var attempt = 0; attempt < 40; attempt++)
        {
            Cancellation.Check();
            var (way, blur) = (
                attempt % 2 == 0 ? new Point(1, 1e-3) : Point.Polar(1, random.Uniform(0, Math.Tau)),
                _job.Size.Length * Math.Pow(0.5, attempt - 2)
            );
            Point[] antennas = [.. Enumerable.Range(0, _board.Count).Select(k => _board.PinOf(k) ?? Nowhere)];
            var orders = _sites
                .Select(
                    (sites, side) =>
                        sites.OrderBy(site => (attempt % 4 < 2 ? 1 - 2 * side : 1) * site.Dot(way) + blur * random.Uniform()).ToArray()
                )
                .ToArray();
            foreach (var k in _board.Free)
                antennas[k] = orders[Side(k)].FirstOrDefault(site => _board.Admits(antennas, k, site), Nowhere);
            if (!antennas.Any(at => double.IsNaN(at.X)))
                return antennas;
        }
        return null;
    }

    private Candidate Walk(Point[] start, RandomStream random)
    {
        var fields = Array.ConvertAll(_tables.Value, tables => SiteFields.Create(tables, Power));
        int[] sites = [.. start.Select((at, k) => _sites[Side(k)].Index().MinBy(site => (site.Item - at).LengthSquared).Index)];
        Point[] antennas = [.. sites.Select((site, k) => _sites[Side(k)][site])];
        foreach (var (k, site) in sites.Index())
            fields[Side(k)].Add(site, 1);
        var finalists = new List<Candidate>();
        var norm = Note(0);
        var sweepsLeft = _board.Free.Length > 0 ? Sweeps : 0;
        BasinHopping.Walk(Descend(), basin => basin.Norm, Kick, BasinHopping.Steady(Temperature, () => sweepsLeft > 0), random);
        return finalists
            .Select(found =>
                found with
                {
                    Cost = _limits.Ranked(Sidelobes.PeakDb(_board.Virtual(found.Layout.Positions), _job.Region, 5), found.Layout.Positions),
                }
            )
            .OrderBy(found => found.Cost)
            .First();

        Basin Descend()
        {
            for (var hasMoved = true; hasMoved && sweepsLeft > 0; sweepsLeft--)
            {
                Cancellation.Check();
                hasMoved = false;
                foreach (var i in random.Permutation(_board.Free.Length))
                    hasMoved |= Improve(_board.Free[i]);
            }
            return new([.. sites], norm);
        }

        Basin Kick(Basin from, double allowance)
        {
            foreach (var k in _board.Free)
                Move(k, from.Sites[k]);
            var kicks = 1 + random.Below(3);
            for (var attempt = 0; kicks > 0 && attempt < 100; attempt++)
            {
                var k = random.Pick(_board.Free);
                var site = random.Below(_sites[Side(k)].Length);
                if (_board.Admits(antennas, k, _sites[Side(k)][site]) && Move(k, site))
                    kicks--;
            }
            norm = Note(0);
            return Descend();
        }

        bool Move(int k, int site)
        {
            if (site == sites[k])
                return false;
            fields[Side(k)].Add(sites[k], -1);
            fields[Side(k)].Add(site, 1);
            (sites[k], antennas[k]) = (site, _sites[Side(k)][site]);
            return true;
        }

        bool Improve(int k)
        {
            var own = fields[Side(k)];
            own.WeighBy(fields[1 - Side(k)]);
            own.Add(sites[k], -1);
            own.Evaluate();
            var (best, lowest) = Enumerable
                .Range(0, _sites[Side(k)].Length)
                .OrderBy(own.Slope)
                .Where(site => site != sites[k] && _board.Admits(antennas, k, _sites[Side(k)][site]))
                .Take(_limits.Exist ? LimitedShortlists * Shortlist : Shortlist)
                .Select(site =>
                    (Site: site, Penalty: _limits.Exist ? Penalty([.. antennas[..k], _sites[Side(k)][site], .. antennas[(k + 1)..]]) : 0)
                )
                .OrderBy(trial => trial.Penalty)
                .Take(Shortlist)
                .Select(trial => (trial.Site, Norm: own.Try(trial.Site, 1) + trial.Penalty))
                .Append((Site: sites[k], Norm: norm - 1e-4))
                .MinBy(trial => trial.Norm);
            own.Add(sites[k], 1);
            if (!Move(k, best))
                return false;
            norm = Math.Min(Note(Side(k)), lowest);
            return true;
        }

        // Samples miss the tops by a little, so the few best boards are all measured at the end.
        double Note(int side) => Evaluate(fields, side, antennas, finalists);
    }

    /// <summary>
    /// What a miss of the limits adds to the norm's logarithm. The step puts every miss behind the boards that keep them.
    /// </summary>
    private double Penalty(Point[] antennas) => _limits.Exist && _limits.Excess(antennas) is > 0 and var excess ? 0.2 + 5 * excess : 0;

    private double Evaluate(SiteFields[] fields, int side, Point[] antennas, List<Candidate> finalists)
    {
        fields[side].WeighBy(fields[1 - side]);
        fields[side].Evaluate(withSlopes: false);
        var penalty = Penalty(antennas);
        var peak = fields[side].Peak * (penalty > 0 ? 1e3 * (1 + 10 * penalty) : 1);
        if (!finalists.Exists(other => Math.Abs(other.Cost - peak) < 1e-4 * peak))
            Stage.Insert(finalists, new Candidate(Layout.Uniform([.. antennas]), peak), Finalists);
        return fields[side].Norm + penalty;
    }

    private sealed record Basin(int[] Sites, double Norm);
}
