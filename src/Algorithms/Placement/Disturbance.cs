using ClusterOpt.Algorithms.Searches.Minimax;

namespace ClusterOpt.Algorithms.Placement;

/// <summary>Shakes every element, or moves a few to where the sidelobes want weight.</summary>
internal sealed class Disturbance(PlacementJob job, MinimaxDescent descent, RandomStream random)
{
    private readonly Spacing _spacing = job.Spacing;

    public Layout Of(Layout layout, Symmetry symmetry)
    {
        Point[] positions = [.. layout.Positions];
        Complex[] weights = [.. layout.Weights];
        int folds = symmetry.Folds,
            orbits = layout.Count / folds;

        // A quarter of the hops shake, a quarter move any orbit, and the rest move the weakest of four, which is missed least.
        var kind = random.Below(4);
        if (kind == 0)
        {
            var size = random.Uniform(0.05, 0.35);
            for (var orbit = 0; orbit < orbits; orbit++)
                Place(orbit, job.Aperture.Nearest(positions[orbit * folds] + new Point(random.Normal(), random.Normal()) * size));
            return new Layout(positions, weights);
        }

        // Single moves succeed most often. A large array needs several at once to change its level.
        for (var moves = random.Below(2) == 0 ? 1 : 1 + random.Below(2 + orbits / 60); moves > 0; moves--)
        {
            var orbit = random.Below(orbits);
            for (var rivals = kind == 1 ? 0 : 3; rivals > 0; rivals--)
                orbit = random.Below(orbits) is var rival && weights[rival * folds].Real < weights[orbit * folds].Real ? rival : orbit;
            Place(orbit, WantedSpot(positions, weights, symmetry, orbit));
            weights.AsSpan(orbit * folds, folds).Fill(1.0 / layout.Count);
        }
        return new Layout(positions, weights);

        void Place(int orbit, Point point) => symmetry.Orbit(point).ToArray().CopyTo(positions, orbit * folds);
    }

    /// <summary>The best of many free spots, with the orbit taken out.</summary>
    private Point WantedSpot(Point[] positions, Complex[] weights, Symmetry symmetry, int orbit)
    {
        int count = positions.Length,
            probes = Math.Max(count, 128);
        var near = Box.Around(positions);
        near = Box.Centred(near.Centre, near.Size + new Point(2, 2));

        // Good layouts often lie near a lattice, whose free sites random probes seldom hit. A third of the hops still look anywhere.
        var followsLattice = random.Below(3) > 0;
        Point Probe() => followsLattice ? near.Clamp(random.Pick(positions) + ShortStep(positions)) : near.Draw(random);
        Point[] all = [.. positions, .. Enumerable.Range(0, probes).Select(_ => job.Aperture.Nearest(Probe()))];
        double[] gains = [.. weights.Select(w => w.Real * count), .. new double[probes]];
        gains.AsSpan(orbit * symmetry.Folds, symmetry.Folds).Clear();
        return descent
            .MostWanted(all, gains, Enumerable.Range(count, probes), 8)
            .FirstOrDefault(spot => _spacing.Admits(positions, spot) && symmetry.Orbit(spot).All(job.Aperture.Contains), all[count]);
    }

    /// <summary>The way from one element to the nearest of a few others. On a lattice, it leads from any site to another.</summary>
    private Point ShortStep(Point[] positions)
    {
        const int Others = 6;
        var (from, shortest) = (random.Pick(positions), default(Point));
        for (var other = 0; other < Others; other++)
        {
            var step = random.Pick(positions) - from;
            if (shortest == default || (step != default && step.LengthSquared < shortest.LengthSquared))
                shortest = step;
        }
        return shortest;
    }
}
