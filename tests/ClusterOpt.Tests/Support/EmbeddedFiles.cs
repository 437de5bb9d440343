using System.Text;

namespace ClusterOpt.Tests.Support;

/// <summary>Embedded patterns of a small array whose ports differ, as each solver writes them.</summary>
internal static class EmbeddedFiles
{
    public const double Hertz = 3e9;

    public static readonly Point[] Positions = [.. Layout.Grid(3, 2, 0.6, 0.7).Positions.OrderBy(p => (p.Y, p.X))];

    public static string Array => $"array: {{positions: [{string.Join(", ", Positions.Select(p => $"[{p.X}, {p.Y}]"))}]}}";

    /// <summary>Eθ and Eφ of an elliptically polarised element with a ripple of its own, about its own position.</summary>
    public static (Complex Theta, Complex Phi) Field(int port, double theta, double phi)
    {
        var q = Direction.FromDegrees(theta, phi);
        var size = (1 + q.W) * (1 + 0.2 * Phasors.Of(0.3 * port + 0.5 * q.U * (port % 3 - 1))) * Phasors.Of(1.5 * q.U - 0.8 * q.V);
        var (x, y) = (size, size * new Complex(0, -0.5));
        var (sin, cos) = double.SinCosPi(phi / 180);
        return (x * cos + y * sin, y * cos - x * sin);
    }

    public static double Total(Complex[] drives, Direction q)
    {
        var fields = drives
            .Select((a, n) => (Scale: a * Phasors.Of(Positions[n].Dot(q.Sines)), Own: Field(n, q.ThetaDegrees, q.PhiDegrees)))
            .ToArray();
        return double.Hypot(
            fields.Select(f => f.Scale * f.Own.Theta).Aggregate(Complex.Add).Magnitude,
            fields.Select(f => f.Scale * f.Own.Phi).Aggregate(Complex.Add).Magnitude
        );
    }

    public static Dictionary<string, byte[]> Set(string format, bool atOrigin = false) =>
        Enumerable.Range(0, Positions.Length).ToDictionary(n => $"port{n + 8}.{format}", n => File(format, n, atOrigin));

    public static byte[] File(string format, int port, bool atOrigin = false, int step = 6)
    {
        // Feko's grid here has negative θ, and half the φ.
        var thetas = format == "ffe" ? Scalars.Spaced(-180, 180, 360 / step + 1) : Scalars.Spaced(0, 180, 180 / step + 1);
        var phis = format == "ffe" ? Scalars.Spaced(0, 180 - step, 180 / step) : Scalars.Spaced(0, 360, 360 / step + 1);
        (Complex, Complex) At(double theta, double phi)
        {
            var (a, b) = Field(port, theta, phi);
            var turn = atOrigin ? Phasors.Of(Positions[port].Dot(Direction.FromDegrees(theta, phi).Sines)) : 1;
            return (a * turn, b * turn);
        }
        string Parts(double theta, double phi) =>
            At(theta, phi) is var (a, b) ? $"{a.Real:0.######} {a.Imaginary:0.######} {b.Real:0.######} {b.Imaginary:0.######}" : "";
        string Polar(Complex field) => $"{Scalars.PowerDb(field.Power() + 1e-20):0.#####} {double.RadiansToDegrees(field.Phase):0.####}";
        var byPhi = phis.SelectMany(phi => thetas.Select(theta => (Theta: theta, Phi: phi)));
        IEnumerable<string> lines = format switch
        {
            "ffd" =>
            [
                $"0 180 {thetas.Length}\n0 360 {phis.Length}\nFrequencies 1\nFrequency {Hertz}",
                .. thetas.SelectMany(theta => phis.Select(phi => Parts(theta, phi))),
            ],
            "ffs" =>
            [
                $"// CST Farfield Source File\n3.0\n1\n0 0 0\n0 0 1\n1 0 0\n1\n1\n1\n{Hertz}\n{phis.Length} {thetas.Length}",
                .. byPhi.Select(at => $"{at.Phi} {at.Theta} {Parts(at.Theta, at.Phi)}"),
            ],
            "ffe" =>
            [
                $"##File Type: Far field\n#Frequency: {Hertz}\n#No. of Theta Samples: {thetas.Length}\n#No. of Phi Samples: {phis.Length}",
                .. byPhi.Select(at => $"{at.Theta} {at.Phi} {Parts(at.Theta, at.Phi)}"),
            ],
            _ =>
            [
                "Theta [deg.] Phi [deg.] Abs(Dir.)[dBi ] Abs(Theta)[dBi ] Phase(Theta)[deg.] "
                    + "Abs(Phi )[dBi ] Phase(Phi )[deg.] Ax.Ratio[dB ]",
                new string('-', 100),
                .. byPhi.Select(at => At(at.Theta, at.Phi) is var (a, b) ? $"{at.Theta} {at.Phi} 0 {Polar(a)} {Polar(b)} 0" : ""),
            ],
        };
        return Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n");
    }
}
