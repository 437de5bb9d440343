using System.Text;

namespace ClusterOpt.Tests.Support;

/// <summary>Small jobs of every kind, with their keys in random combination. A new key belongs here too.</summary>
internal sealed class RandomJobs(RandomStream random)
{
    private const string Dipoles = "element: {dipole: {}}";

    /// <summary>The files that the jobs may name. The pattern has no symmetry that could hide a turned axis.</summary>
    public static Dictionary<string, byte[]> Files { get; } =
        new()
        {
            ["element.csv"] = Encoding.UTF8.GetBytes(
                "theta,phi,field\n"
                    + string.Concat(
                        from theta in Scalars.Spaced(0, 180, 13)
                        from phi in Scalars.Spaced(0, 330, 12)
                        let q = Direction.FromDegrees(theta, phi)
                        select $"{theta},{phi},{1.4 + q.W + 0.2 * q.U - 0.3 * q.V * q.V}\n"
                    )
            ),
        };

    /// <summary>Half of them have a specification too. Of two lines with one key, the first stays.</summary>
    public string Of(string kind)
    {
        string[] lines = [$"kind: {kind}", $"seed: {random.Below(100)}", .. Keys(kind)];
        string[] limits = random.Below(2) == 0 ? [] : Specification(kind, string.Join('\n', lines));
        var hasEnvelope = limits.Any(line => line.StartsWith("envelope", StringComparison.Ordinal));
        return string.Join(
            '\n',
            limits
                .Concat(lines)
                .SelectMany(line => line.Split('\n'))
                .Where(line => line.Length > 0 && !(hasEnvelope && line.StartsWith("mainlobe", StringComparison.Ordinal)))
                .DistinctBy(line => line.Split(':')[0])
        );
    }

    private string[] Specification(string kind, string job)
    {
        var isScanned = job.Contains("scan:", StringComparison.Ordinal);
        string[] service =
        [
            job.Contains("\nscan:", StringComparison.Ordinal)
                ? Maybe("scan: {azimuth: [-10, 25], elevation: [-15, -5]}", "scan: {azimuth: [5, 20], elevation: 10}")
                : "",
            Maybe("field_of_view: {azimuth: [-60, 70], elevation: [-50, 30]}"),
            job.Contains("wave_speed", StringComparison.Ordinal) ? Maybe("wave_speed_range: [335, 350]") : "",
            job.Contains("dipole", StringComparison.Ordinal)
                ? ""
                : Maybe("element: 3gpp-38.901", "element: {file: element.csv, rotate: 30}"),
        ];
        var gain = Maybe("min_gain: 8 dBi", "element_power: 10 mW\nmin_eirp: 25 dBm");
        return kind switch
        {
            "mimo" => service,
            "subarrays" => [.. service, gain],
            _ =>
            [
                .. service,
                Any(gain, gain, "range: [6, 20]"),
                Maybe("envelope: {off_axis: [[30, -8], [60, -12]]}", "envelope: {off_axis: [[32, 8], [70, 2], [70, 0]], unit: dBi}"),
                kind == "weights" ? Maybe("beam: {difference: azimuth}", "errors: {phase: 3}\nmin_yield: 0.8")
                : isScanned ? ""
                : Maybe("mask: [{azimuth: [50, 55], max: -15}]"),
            ],
        };
    }

    private string Any(params string[] choices) => choices[random.Below(choices.Length)];

    private string Maybe(params string[] choices) => random.Below(2) == 0 ? "" : Any(choices);

    private string[] Keys(string kind) =>
        kind switch
        {
            "placement" => Placement(),
            "thinning" => Thinning(),
            "tiling" => Tiling(),
            "weights" => Weights(),
            "mimo" => Mimo(),
            "subarrays" =>
            [
                "count: 3\nstarts: 1",
                Any("subarray: {grid: [2, 2]}", "subarray: {positions: [[0, 0], [0.5, 0.1], [0.1, 0.5]]}"),
                Maybe("rotate: true"),
                Any("aperture: {shape: circle, radius: 2}", "aperture: {shape: rectangle, width: 4, height: 3}"),
                .. Service(mayCouple: false),
            ],
            _ => throw new ArgumentException($"There are no random jobs of the kind {kind}."),
        };

    private string[] Service(bool mayCouple, bool mayScan = true) =>
        [
            Maybe(
                "frequency: 28 GHz",
                "frequency: 10 GHz\nband: [9.6 GHz, 10.3 GHz]",
                "frequency: 4 kHz\nwave_speed: 343\nband: [3.8 kHz, 4.2 kHz]"
            ),
            mayScan ? Maybe("scan: 20", "max_scan: 15", "scan: {azimuth: 25, elevation: 10}") : "",
            Maybe("field_of_view: 70", "field_of_view: {azimuth: 60, elevation: 40}"),
            Maybe("element: {cosine: 1}", "element: {file: element.csv}", mayCouple ? Dipoles : $"{Dipoles}\ncoupling: none"),
            random.Below(4) > 0 ? "" : Any("errors: {phase: 5, position: 0.01}", "errors: {amplitude: 0.5 dB, phase_bits: 4}"),
        ];

    private string[] Placement() =>
        [
            Any("elements: 5", "elements: 6\nsymmetry: 2", "elements: 7"),
            "starts: 2\nmin_spacing: 0.55",
            Any(
                "aperture: {shape: circle, radius: 1.3}",
                "aperture: {shape: line, length: 5}",
                "aperture: {shape: rectangle, width: 3, height: 2}"
            ),
            Maybe("weights: uniform", "min_efficiency: 0.8"),
            Maybe("mainlobe_radius: 0.45", "mainlobe_radius: [0.4, 0.5]"),
            .. Service(mayCouple: true),
        ];

    private string[] Thinning() =>
        [
            "elements: 8\nstarts: 1",
            Any(
                "sites: {grid: 12}",
                "sites: {grid: [1, 12]}",
                "sites: {grid: [4, 3]}",
                "sites: {grid: [4, 4], lattice: triangular, spacing: 0.6}",
                "sites: {cylinder: {radius: 1.5, columns: 4, rows: 3, arc: 80}}"
            ),
            Maybe("mainlobe_radius: 0.45", "mainlobe_angle: 30"),
            Maybe("groups: [[0, 5], [2, 3, 7]]"),
            .. Service(mayCouple: true),
        ];

    private string[] Tiling() =>
        [
            "starts: 1",
            Any("sites: {grid: [4, 3]}", "sites: {grid: [4, 3], lattice: triangular, spacing: 0.6}"),
            Any("tile: domino", "tile: [domino, L-tromino]\nmax_channels: 5"),
            Maybe("weights: uniform", "min_efficiency: 0.8"),
            Maybe("mainlobe_radius: 0.6", "mainlobe_angle: 35"),
            .. Service(mayCouple: true),
        ];

    private string[] Weights()
    {
        var (array, steer, row) = random.Below(4) switch
        {
            0 => ("{grid: 10}", "20", "azimuth: [-50, -45]"),
            1 => ("{grid: [1, 10]}", "{elevation: -8}", "azimuth: [-5, 5], elevation: [40, 45]"),
            2 => ("{grid: [4, 4]}", "{azimuth: 15, elevation: 10}", "azimuth: [-55, -50], elevation: [-3, 3]"),
            _ => ("{cylinder: {radius: 1.5, columns: 5, rows: 3, arc: 90}}", "{azimuth: 10}", "azimuth: [-55, -50], elevation: [-3, 3]"),
        };
        var isFixed = random.Below(3) > 0;

        // A codebook's figures are the worst of its beams, and evaluate measures one.
        var codebook = $"beams: [{steer}]\nphase_bits: 5\namplitude_step: 1 dB";
        return
        [
            $"array: {array}\nstarts: 1",
            isFixed ? Any("", $"steer: {steer}", codebook) : "",
            isFixed ? Maybe($"mask: [{{{row}, max: -28}}]") : "",
            Maybe("failed: [3]"),
            Maybe(
                "min_efficiency: 0.7",
                "amplitude_bits: 3",
                "amplitude_step: 1.5 dB",
                "max_dynamic_range: 8",
                isFixed ? "phase_bits: 5" : "phase_only: true"
            ),
            .. Service(mayCouple: true, mayScan: !isFixed),
        ];
    }

    private string[] Mimo()
    {
        var aperture = Any("{shape: line, length: 3}", "{shape: rectangle, width: 2, height: 1.5}");
        return
        [
            $"starts: 1\ntransmit: {{elements: 2, aperture: {aperture}}}\nreceive: {{elements: 3, aperture: {aperture}}}",
            Maybe("grid: 0.5"),
            Maybe("mainlobe_radius: 0.3"),
            Maybe("snr: 5"),
            Maybe("max_beamwidth: 40", "min_virtual_spacing: 0.2"),
            .. Service(mayCouple: false),
        ];
    }
}
