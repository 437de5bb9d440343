using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace ClusterOpt.Algorithms.Numerics;

/// <summary>Machines that agree on both of these compute the same bits.</summary>
internal static class Platform
{
    private const int Probes = 4096;

    /// <summary>The vector kernels' width, and the system if it is not Linux.</summary>
    public static string InstructionSet { get; } =
        Lanes.InstructionSet
        + (
            OperatingSystem.IsWindows() ? "-windows"
            : OperatingSystem.IsMacOS() ? "-macos"
            : ""
        );

    /// <summary>
    /// .NET takes sines, logarithms and the like from the system's C library, and libraries differ in the last bit. This is a
    /// digest of what this one gives, which tells musl from glibc, and one version from another where they often disagree.
    /// </summary>
    public static string Maths { get; } =
        Digest(
            Math.Sin,
            Math.Cos,
            Math.Tan,
            Math.Exp,
            Math.Log,
            Math.Log10,
            Math.Cbrt,
            Math.Cosh,
            x => Math.Asin(x / (1 + x)),
            x => Math.Acos(x / (1 + x)),
            x => Math.Atan2(x, 3),
            x => Math.Pow(x, 1.7),
            x => MathF.Sin((float)x),
            x => MathF.Exp((float)x),
            x => MathF.Log((float)x),
            x => MathF.Pow((float)x, 1.7f)
        );

    internal static string Digest(params Func<double, double>[] functions)
    {
        var values = new double[functions.Length * Probes];
        for (var i = 0; i < values.Length; i++)
            values[i] = functions[i / Probes]((1 + i % Probes) * 0.00737);
        return Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())), 0, 3);
    }
}
