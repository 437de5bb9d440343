using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Patterns;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Kinds;

/// <summary>The keys that say what the elements are, and how they couple.</summary>
internal static class ElementKeys
{
    private const string Tr38901 = "3gpp-38.901";

    private static readonly Mapping Wire = new(
        new Key("length", new Length(0.25), "From tip to tip: up to 0.75 wavelengths.", $"{Dipole.Usual.Length}"),
        new Key("radius", new Length(1e-5), "The wire's.", $"{Dipole.Usual.Radius}"),
        new Key("height", new Length(0.02), "Above a perfect ground: up to 0.45 wavelengths.", $"{Dipole.Usual.Height}")
    );

    public static readonly Key Element = new(
        "element",
        new Either(
            new Choice("isotropic", Tr38901),
            new Mapping(
                new Key("gain", new Real(-50, 50, "dBi"), "At broadside. By default the file's own, or else the pattern's directivity."),
                new Key("cosine", new Real(0, 100), "The n of the field pattern cos^n(theta)."),
                new Key("file", new PatternFileName(), "Or a far field from HFSS, CST, Feko, NEC, GRASP or Planet, or a table."),
                new Key("columns", new FreeText(), "What a table's columns hold, such as 'theta,phi,gain (dB)'.").When("file"),
                new Key("rotate", Real.Degrees(-360, 360), "Turns that pattern about broadside, from +x towards +y.").When("file"),
                new Key(
                    "boresight",
                    new Choice("z", "x", "y"),
                    "The axis that the element faces in that file. By default z, or in azimuth and elevation x."
                ).When("file"),
                new Key("dipole", Wire, "Or thin wires along y, which couple."),
                new Key("files", new PortFileNames(), "Or an embedded pattern for each port: an HFSS index, a list, or a name with *."),
                new Key(
                    "phase_reference",
                    new Choice("element", "origin"),
                    "Whether each of those refers to its own element, or all to one origin. By default, the phases tell."
                ).When("files")
            )
        ),
        "The pattern of every element. By default it is isotropic."
    );

    public static readonly Key Coupling = new(
        "coupling",
        new Either(
            new Choice("none"),
            new Mapping(
                new Key("pairs", new FileName(), "A solver's sweep of two elements: dx, dy, S21, and perhaps S11 and frequency."),
                new Key("unit", new Choice(LengthUnit.Names), "The unit of dx and dy, if the file does not say.").When("pairs"),
                new Key("radiator", new Choice("wire", "slot"), "A slot or a patch couples with the other sign.", "wire").When("pairs"),
                new Key("file", new FileName(), "Or the whole array's Touchstone file, for the active reflection.")
            )
        ),
        "How the elements couple. By default dipoles do, and others do not."
    );

    public static readonly Key Polarisation = new(
        "polarisation",
        new Choice("x", "y", "rhcp", "lhcp"),
        "For embedded patterns: the beam's. By default, the strongest."
    );

    /// <summary>The positions that an index of embedded patterns gives, in wavelengths, if it does.</summary>
    public static ArrayGeometry? Indexed(Section job)
    {
        if (
            Mapped(job, "element")?.Find("files") is not { Node: JsonValue } index
            || index.Reading(PackedPorts.Open).Positions is not [_, ..] metres
        )
            return null;
        var wavelength = job.Source.Wavelength ?? throw index.Error("its positions are in metres, so the job needs its frequency; add it");

        // HFSS writes one coordinate with differences in its last digit.
        double Scaled(double length) => Math.Round(length / wavelength, 9);
        return new([.. metres.Select(p => new Direction(Scaled(p.U), Scaled(p.V), Scaled(p.W)))]);
    }

    /// <summary>The service with these elements.</summary>
    /// <param name="job">The keys.</param>
    /// <param name="service">The rest of the service.</param>
    /// <param name="ports">The array, if every element of it is given and stays.</param>
    /// <param name="mayCouple">Whether the kind models coupling.</param>
    public static Service Read(Section job, Service service, ArrayGeometry? ports, bool mayCouple)
    {
        var (element, coupling) = (Mapped(job, "element"), Mapped(job, "coupling"));
        var isGainAlone = element?.Node is JsonObject { Count: 1 } && element.Find("gain") is not null;
        var form = isGainAlone ? null : element?.OneOf("cosine", "file", "dipole", "files");
        service = service with { GainDbi = element?.Find("gain")?.Number };
        service = (form, element) switch
        {
            ("cosine", { } keys) => service with { Element = ElementPattern.Cosine(keys["cosine"].Number) },
            ("file", { } keys) => service with { Element = ReadPattern(keys, job.Hertz()) },
            ("dipole", { } keys) => WithDipoles(service, keys["dipole"], couples: job.Find("coupling") is null),
            ("files", { } keys) => service with { Embedded = ReadEmbedded(keys, job.Hertz(), ports ?? throw NeedsPorts(keys["files"])) },
            (_, null) when job.Find("element")?.Text == Tr38901 => service with { Element = ElementPattern.Tr38901 },
            _ => service,
        };
        var given = coupling?.OneOf("pairs", "file");
        if (form == "files" && given != "file" && job.Find("coupling") is { } stray)
            throw stray.Error("embedded patterns hold their coupling already; remove this key, or give a Touchstone file");
        if (form == "dipole" && given == "file")
            throw job["coupling"].Error("dipoles have their own coupling and reflection; remove this key");
        service = (given, coupling) switch
        {
            ("pairs", { } keys) => service with { Coupling = ReadPairs(keys, job.Hertz()) },
            ("file", { } keys) => service with
            {
                Scattering = ReadTouchstone(ports is null ? throw NeedsPorts(keys["file"]) : keys["file"], job.Hertz()),
            },
            _ => service,
        };
        if (service.Coupling is not null && !mayCouple)
            throw (coupling ?? job["element"]).Error(
                "only placement, thinning and weights model coupling; to go on without it, set coupling: none"
            );
        if (job.Find("polarisation") is not { } wanted)
            return service;
        return form == "files"
            ? service with
            {
                Polarisation = wanted.As<Polarisation>(),
            }
            : throw wanted.Error("needs complex patterns, which element.files gives; remove it");
    }

    public static Dipole ReadDipole(Section wire) => new(wire["length"].Number, wire["radius"].Number, wire["height"].Number);

    private static Section? Mapped(Section job, string key) => job.Find(key) is { Node: JsonObject } keys ? keys : null;

    private static BadInputException NeedsPorts(Section key) =>
        key.Error(
            "describes one array as it is built, so only weights and evaluate take it; for a search, give element.file and coupling.pairs"
        );

    private static Service WithDipoles(Service service, Section wire, bool couples)
    {
        var dipole = wire.Source.Shared($"dipole {wire.Node.ToJsonString()}", () => ReadDipole(wire));
        return service with { Element = dipole, Coupling = couples ? dipole.Coupling : null };
    }

    private static ElementPattern ReadPattern(Section element, double? hertz)
    {
        var (given, columns) = (element.Find("boresight")?.As<Boresight>(), element.Find("columns")?.Text);
        var (pattern, boresight, notes) = element["file"]
            .Reading(file => PatternFile.Read(file, hertz, given, columns, element.Find("rotate")?.Number ?? 0));
        element.Node["boresight"] = boresight.ToString().ToLowerInvariant();
        element.Source.Notes.AddRange(notes.Except(element.Source.Notes));
        return pattern;
    }

    private static PairSweep ReadPairs(Section coupling, double? hertz)
    {
        var (unit, isDual) = (LengthUnit.Parse(coupling.Find("unit")?.Text ?? ""), coupling["radiator"].Text == "slot");
        var (sweep, note) = coupling["pairs"].Reading(file => PairFile.Read(file, unit, hertz, coupling.Source.Wavelength, isDual));
        coupling.Source.Notes.Add(note);
        return sweep;
    }

    private static ScatteringMatrices ReadTouchstone(Section name, double? hertz)
    {
        var file = name.Source.Shared($"touchstone {name.Text}", () => name.Reading(file => new TouchstoneFile(file)));
        if (hertz is null && file.Hertz.Length > 1)
            throw name.Error("it has several frequencies, so the job needs one; add frequency");
        name.Source.Notes.Add($"Read {name.Text} as {file.Description}.");
        return new(file.Ports, Array.ConvertAll(file.Hertz, each => each / hertz ?? 1), file.Matrices);
    }

    private static EmbeddedPatterns ReadEmbedded(Section element, double? hertz, ArrayGeometry ports)
    {
        var files = element["files"];
        var reference = element.Find("phase_reference")?.Text;
        UserFile[] packed =
        [
            .. (files.Node is JsonArray ? files.Items : [files]).Select(name => name.Source.Files[name.Text] with { Name = name.Text }),
        ];
        try
        {
            var set = element.Source.Shared(
                $"{files.Node.ToJsonString()} {hertz} {reference} {string.Concat(ports.Positions.Select(p => (p.U, p.V, p.W)))}",
                () => new EmbeddedSet(packed, ports.Positions, hertz, reference is null ? null : reference == "origin")
            );
            element.Source.Notes.AddRange(set.Notes);
            return set.Patterns;
        }
        catch (BadInputException error)
        {
            throw files.Error(error.Message);
        }
    }

    /// <summary>A solver's file that is too large to travel with the job does so as a table of its total field.</summary>
    private sealed record PatternFileName : Word
    {
        public override string Expected => new FileName().Expected;

        public override JsonObject Schema() => new FileName().Schema();

        protected override JsonNode? Parse(string text, string key, JobSource source) =>
            text.Length > 0 ? source.Attach(key, text, folder => LargePattern.Load(folder, text)) : null;
    }

    /// <summary>One name or a list of them. What travels with the job is the packed patterns, under those names.</summary>
    private sealed record PortFileNames : Shape
    {
        public override string Expected => $"an index file, a name with *, or a list of 1 to {PortFiles.MostPorts} files";

        public override JsonObject Schema() => new Either(new FileName(), new ListOf(new FileName(), 1, PortFiles.MostPorts)).Schema();

        public override bool Fits(YamlValue value) => value is YamlText or YamlList { Items.Count: > 0 and <= PortFiles.MostPorts };

        protected override JsonNode? Convert(YamlValue value, string key, JobSource source)
        {
            var names = value is YamlList list ? list.Items : [value];
            if (!names.All(name => name is YamlText { Text.Length: > 0 }))
                return null;
            JsonNode[] attached =
            [
                .. names
                    .OfType<YamlText>()
                    .Select(name => (JsonNode)source.Attach(key, name.Text, folder => PortFiles.Pack(folder, name.Text, names.Count))),
            ];
            return value is YamlList ? new JsonArray(attached) : attached[0];
        }
    }
}
