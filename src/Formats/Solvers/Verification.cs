using System.Text;
using System.Text.Json;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Reports;
using ClusterOpt.Formats.Results;
using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Solvers;

/// <summary>A dipole design's figures in its worst cases, by our model and by nec2c.</summary>
internal sealed class Verification
{
    /// <summary>The solver's matrix grows with the square of this, and its time with the cube.</summary>
    public const int MostElements = 600;

    private const int WorstCases = 3;

    /// <summary>In dB: the model and the solver differ by less wherever the model holds.</summary>
    private const double Tolerance = 1;

    private readonly (Case Case, CaseResult Ours, CaseResult Solver)[] _cases;
    private readonly Specification _specification;
    private readonly double? _hertz;

    /// <param name="result">A run's result.json.</param>
    /// <param name="elements">Its elements.csv.</param>
    /// <param name="nec">Gives NEC's output for a deck.</param>
    public Verification(UserFile result, UserFile elements, Func<string, string> nec)
    {
        var service = new ServiceFile(result with { Bytes = Encoding.UTF8.GetBytes(DipoleJob(result).ToJsonString()) }, JobFolder.Of(null));
        var geometry = GeometryFile.Read(elements, new(Wavelength: service.Wavelength));
        var (layout, dipole) = (geometry.Array.Layout, service.Dipole);
        if (geometry.Surface is not null || layout.Count > MostElements || !service.IsRadio)
            throw elements.Error(
                $"verify takes radio waves and a flat array of at most {MostElements} dipoles; export it for another solver"
            );
        if (Dipole.Touching(geometry.Points, dipole.Length, dipole.Clearance) is var (first, second))
            throw elements.Error($"the dipoles {first} and {second} would touch; shorten element.dipole.length, or move them apart");
        var (array, specification) = service.Driven(layout, geometry.Channels);
        var check = new SolverCheck(array, specification, dipole);
        var solver = new NecSolver(dipole, Math.Max(specification.Service.Band.High, 1), nec);
        var cases = check.WorstCases(WorstCases);
        var solved = cases
            .GroupBy(inCase => inCase.Frequency)
            .SelectMany(group =>
                group.Zip(solver.Currents(geometry.Points, group.Key, [.. group.Select(inCase => array.In(inCase).Drives)]))
            )
            .ToDictionary();
        _cases = Array.ConvertAll(cases, inCase => (inCase, check.Ours(inCase), check.Solved(inCase, solved[inCase], solver.Source)));
        (_specification, _hertz) = (specification, service.Hertz);
    }

    private double OursDb => _cases.Max(each => each.Ours.PeakSidelobeDb);
    private double SolverDb => _cases.Max(each => each.Solver.PeakSidelobeDb);

    /// <summary>A solver that finds a deep row deeper still has not found a fault.</summary>
    private bool Agrees =>
        Math.Abs(SolverDb - OursDb) <= Tolerance
        && _cases.All(each => each.Solver.MaskLevelsDb.Zip(Ceilings(each.Ours)).All(row => row.First <= row.Second + Tolerance));

    public string Verdict =>
        FormattableString.Invariant($"In these cases the peak sidelobe is {OursDb:0.00} dB by our model, and {SolverDb:0.00} dB by nec2c. ")
        + (
            Agrees ? $"They agree within {Tolerance} dB."
            : _specification.Service.Coupling is null ? "They disagree, since the job leaves coupling out; remove coupling: none."
            : $"The figures differ by more than {Tolerance} dB; trust nec2c's."
        );

    /// <summary>Headings first.</summary>
    public string[][] Table =>
        [
            ["case", "figure", "ClusterOpt", "nec2c"],
            .. _cases.SelectMany(each =>
                Rows(each.Ours, each.Solver)
                    .Select((row, i) => (string[])[i == 0 ? Describe(each.Case) : "", row.Name, Decibels(row.Ours), Decibels(row.Solver)])
            ),
        ];

    public string Document =>
        Json.Format(
            Json.Object(
                new
                {
                    ResultFiles.Format,
                    Kind = "verification",
                    Agrees,
                    Metrics = new { PeakSidelobeDb = OursDb, Nec2cPeakSidelobeDb = SolverDb },
                    Cases = _cases.Select(each => new
                    {
                        FrequencyRatio = each.Case.Frequency,
                        FrequencyHz = each.Case.Frequency * _hertz,
                        SteerAzimuthDeg = Bearing.Of(each.Case.Steering).Azimuth,
                        SteerElevationDeg = Bearing.Of(each.Case.Steering).Elevation,
                        Clusteropt = new
                        {
                            each.Ours.PeakSidelobeDb,
                            each.Ours.MaskLevelsDb,
                            each.Ours.ActiveReflectionDb,
                        },
                        Nec2c = new
                        {
                            each.Solver.PeakSidelobeDb,
                            each.Solver.MaskLevelsDb,
                            each.Solver.ActiveReflectionDb,
                        },
                    }),
                }
            )
        );

    /// <summary>The run's report with this verification in it, in place of any earlier one.</summary>
    public string AddTo(string report) => HtmlReport.WithSection(report, "Verified with nec2c", Verdict, Table, Figures());

    private static string Decibels(double? level) => level is { } known ? FormattableString.Invariant($"{known:0.00} dB") : "";

    /// <summary>A sweep in place of the dipoles' own coupling is not at hand, and nec2c needs none.</summary>
    private static JsonObject DipoleJob(UserFile result)
    {
        try
        {
            var job = JsonNode.Parse(result.Bytes)?["job"]?.AsObject();
            return job?["element"] is not JsonObject element || !element.ContainsKey("dipole")
                    ? throw result.Error(
                        "nec2c models wires, and this job has no element.dipole; add that and run it again, or export it for your solver"
                    )
                : job["coupling"] is JsonObject
                    ? throw result.Error("this job takes its coupling from a sweep; remove coupling to verify the dipoles' own")
                : job;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw result.Error("this is damaged, or is not a run's result; run the job again");
        }
    }

    private static IEnumerable<(string Name, double? Ours, double? Solver)> Rows(CaseResult ours, CaseResult solver) =>
        [
            ("peak sidelobe", ours.PeakSidelobeDb, solver.PeakSidelobeDb),
            .. ours.MaskLevelsDb.Select((level, i) => ($"mask row {i}", (double?)level, (double?)solver.MaskLevelsDb[i])),
            ("active reflection", ours.ActiveReflectionDb, solver.ActiveReflectionDb),
        ];

    private IEnumerable<double> Ceilings(CaseResult ours) =>
        ours.MaskLevelsDb.Zip(_specification.Rules, (level, row) => Math.Max(level, Scalars.PowerDb(Scalars.Square(row.Window.Wanted(0)))));

    private string Describe(Case inCase) => CaseCharts.Describe(inCase, _specification.IsCut, _hertz);

    private IEnumerable<Figure> Figures() =>
        from each in _cases
        from inElevation in _specification.IsCut ? [false] : (bool[])[false, true]
        let angle = inElevation ? "elevation" : "azimuth"
        select new Figure(
            $"Cut in {angle}",
            $"With {Describe(each.Case)}.",
            Charts.Plot(
                new Scale($"{angle} (degrees)", -90, 90),
                new Scale("level (dB)", CaseCharts.Floor(each.Ours.MaskLevelsDb.Append(OursDb).Min()), 3),
                new Curve("ClusterOpt", CaseCharts.Cut(each.Ours.LevelDb, each.Case, 90, inElevation)),
                new Curve("nec2c", CaseCharts.Cut(each.Solver.LevelDb, each.Case, 90, inElevation), Stroke.Dashed)
            )
        );
}
