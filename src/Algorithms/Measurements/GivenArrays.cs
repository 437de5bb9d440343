namespace ClusterOpt.Algorithms.Measurements;

/// <summary>The specification of a pencil beam for elements whose positions are given, and the checks that both must pass.</summary>
internal static class GivenArrays
{
    /// <summary>Past this, one field of an array without the fast path takes too long to sum.</summary>
    public const int MostElements = 4096;

    /// <summary>The main lobe is the one given in either form, or else the one that suits the array.</summary>
    public static Mainlobe MainlobeOf(ArrayGeometry geometry, Service service, Point? radii, Point? angles)
    {
        if (service.Envelope is { FirstAngle: var first })
        {
            InvalidJobException.Unless(
                (radii ?? angles) is null,
                radii is null ? "mainlobe_angle" : "mainlobe_radius",
                Mainlobe.GivenTwice
            );
            InvalidJobException.Unless(
                !geometry.IsColumn,
                "envelope",
                "a line along y has a fan beam, which no angle from one direction holds; lay it along x, or give mask"
            );
            return Mainlobe.OfAngles(new(first, first));
        }
        InvalidJobException.Unless(
            radii is null || angles is null,
            "mainlobe_angle",
            "says where sidelobes begin, and so does mainlobe_radius; keep one of the two"
        );
        InvalidJobException.Unless(
            angles is null || !geometry.IsColumn,
            "mainlobe_angle",
            "a line along y has a fan beam, which no angle from one direction holds; give mainlobe_radius, its half-width in v"
        );
        radii = geometry.IsColumn && radii is { Y: var along } ? new Point(Mainlobe.Strip, along) : radii;
        return angles is { } given ? Mainlobe.OfAngles(given)
            : radii is null && geometry.IsCurved ? Mainlobe.OfAngles(Mainlobe.DefaultAngles(geometry, service.Aim(geometry.IsLine)))
            : Mainlobe.InSineSpace(radii ?? service.DefaultMainlobe(geometry.InPlane));
    }

    /// <summary>Where given weights point: broadside if that is nearly their strongest direction, and otherwise that direction.</summary>
    public static Direction BeamOf(ArrayGeometry geometry, Complex[] drives, Service service)
    {
        if (new Layout(geometry.InPlane, drives).IsCophased)
            return Direction.Broadside;
        var broadside = new Case(Direction.Broadside, 1);
        // A scan replaces the phases' own steering. The elements pull the top away from that, so they are left out.
        var isReplaced = !service.Scan.IsPoint && service is { Embedded: null, Channels: null } && !geometry.IsCurved;
        var seen = isReplaced ? service.Bare with { Element = ElementPattern.Isotropic, Coupling = null } : service.Bare;
        var everywhere = new Specification(seen, geometry.IsLine, null).In(broadside);
        var response = everywhere.Response(geometry);
        var tops = new LobeSearch(response, everywhere, Thoroughness.Exact).Highest(response.Steered(drives, broadside, -1), 0.999, 100);
        return tops.Count == 0 || Service.AtBroadside * tops[0].Power <= 1
            ? Direction.Broadside
            : tops.MaxBy(top => top.At.Direction.W).At.Direction;
    }

    /// <summary>The taper that plain steering to a beam turns into these drives. Weights without phases are a taper already.</summary>
    public static Complex[] TaperOf(ArrayGeometry geometry, Complex[] drives, Direction beam, Channels? channels = null) =>
        new Layout(geometry.InPlane, drives).IsCophased
            ? drives
            : [.. drives.Zip(channels?.Centroids(geometry.Positions) ?? geometry.Positions, (a, r) => a * Phasors.Of(r.Dot(beam)))];

    /// <summary>For the key <c>sites</c>, of which an aperture may leave some out.</summary>
    public static void CheckSites(IReadOnlyList<Point> sites, ArrayGeometry? surface, Aperture? aperture, int mostInPlane)
    {
        InvalidJobException.Within(sites.Count, 2, surface is null ? mostInPlane : MostElements, "sites");
        InvalidJobException.Unless(
            (surface?.SmallestSpacing ?? Spacing.Smallest(sites)) > 1e-6,
            "sites",
            "two of them coincide; remove one"
        );
        var allowed = Aperture.Among(sites, aperture).Length;
        InvalidJobException.Unless(allowed >= 2, "aperture", $"leaves {allowed} of the {sites.Count} sites; it is centred on 0");
    }

    /// <param name="specification">What is asked. Its service has been checked.</param>
    /// <param name="geometry">The elements, or the sites.</param>
    /// <param name="key">The key that gives them.</param>
    public static void Check(Specification specification, ArrayGeometry geometry, string key)
    {
        var service = specification.Service;
        service.Scattering?.Check(geometry.Count, service.Band);
        if (specification.Folds(geometry.IsCurved))
            return;
        service.Range?.Check(geometry.Positions.Max(position => position.Length), geometry.IsCurved ? 1 : specification.View.WidestSine);
        var most = service.Coupling is null ? MostElements : MutualCoupling.MostElements;
        InvalidJobException.Unless(
            geometry.Count <= most,
            key,
            $"{geometry.Count} are more than the limit of {most} for "
                + (
                    service.Coupling is null
                        ? "a curve, embedded patterns, shared channels, mainlobe_angle, an envelope or a range"
                        : "elements that couple"
                )
        );
        InvalidJobException.Unless(
            service.Coupling is null || !geometry.IsCurved,
            "coupling",
            "is modelled in a plane only, and these elements stand on a curve; set coupling: none, or give embedded patterns"
        );
        service.Coupling?.Check(geometry.InPlane, key);
        var response = new ArrayResponse(geometry, service.Elements with { Coupling = null }, service.Band);
        var limit = LobeSearch.MostEntries * (specification.IsSeparable(response) ? 6 : 1.0 / specification.Nearnesses.Length);
        InvalidJobException.Unless(
            LobeSearch.Entries(response, specification) <= limit,
            key,
            $"{geometry.Count} elements over {geometry.Size.Length:0.#} wavelengths are too many for this model: elements times sampled "
                + $"directions may be {limit:0.#e0}; check the units, or narrow field_of_view or the band"
        );
        if (specification.Mainlobe is { } mainlobe)
            CheckBeam(specification, mainlobe, response);
    }

    private static void CheckBeam(Specification specification, Mainlobe mainlobe, ArrayResponse response)
    {
        var cases = specification.Cases(0.1, [specification.Nominal.Frequency]);
        var weakest = cases.MinBy(inCase => response.PerDrive(inCase.Steering, inCase.Frequency).Power);
        var (azimuth, elevation) = Bearing.Of(weakest.Steering);
        InvalidJobException.Unless(
            Scalars.PowerDb(response.PerDrive(weakest.Steering, weakest.Frequency).Power / response.Count) > ElementPattern.NullDb,
            specification.IsScanned ? "scan" : "steer",
            $"at azimuth {azimuth:0.#} and elevation {elevation + 0:0.#} the elements are more than {-ElementPattern.NullDb} dB below "
                + "their best, so no beam can point there; steer to where they face"
        );
        InvalidJobException.Unless(
            mainlobe.IsAngular || cases.All(inCase => inCase.Steering.W >= 0),
            "mainlobe_radius",
            "is in sine space, which ends at 90 degrees; for a beam past that, give mainlobe_angle"
        );
        InvalidJobException.Unless(
            specification.View.Lattice(0.1).Any(direction => cases.Any(inCase => !mainlobe.Holds(new(direction, inCase)))),
            specification.Envelope is not null ? "envelope"
                : mainlobe.IsAngular ? "mainlobe_angle"
                : "mainlobe_radius",
            "its main lobe covers the whole field of view, and leaves no sidelobes; narrow it"
        );
    }
}
