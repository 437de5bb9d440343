using System.Runtime.CompilerServices;

namespace ClusterOpt.Tests.Support;

public enum Need
{
    Unix,
    PostgreSql,
    PgBouncer,
    Chromium,
    Nec,
    Python,
    Ezdxf,
    ScikitRf,
}

/// <summary>A test that is skipped, with the reason in its name, on a machine that lacks something. CI forbids skipping.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(Need need, [CallerMemberName] string test = "")
    {
        var found = need switch
        {
            Need.PostgreSql => PostgresFolder is not null,
            Need.PgBouncer => PostgresFolder is not null && PgBouncer is not null,
            Need.Chromium => Chromium is not null,
            Need.Nec => OnPath("nec2c") is not null,
            Need.Python => OnPath("python3") is not null,
            Need.Ezdxf => OnPath("ezdxf") is not null,
            Need.ScikitRf => Directory.Exists("/usr/lib/python3/dist-packages/skrf"),
            _ => !OperatingSystem.IsWindows(),
        };
        if (found || Environment.GetEnvironmentVariable("CLUSTEROPT_NO_SKIPS") == "1")
            return;
        Skip = $"needs {need}, which is not on this machine";
        DisplayName = $"{test} ({Skip})";
    }

    /// <summary>The one that sees Debian's packages.</summary>
    internal const string SystemPython = "/usr/bin/python3";

    internal static string PgBouncer => OnPath("pgbouncer");

    internal static string Chromium => OnPath("chromium") ?? OnPath("chromium-browser") ?? OnPath("google-chrome");

    /// <summary>Debian keeps the server's programs off the PATH.</summary>
    internal static string PostgresFolder =>
        OperatingSystem.IsWindows()
            ? null
            : Path.GetDirectoryName(
                OnPath("pg_ctl")
                    ?? (
                        Directory.Exists("/usr/lib/postgresql")
                            ? Directory.GetFiles("/usr/lib/postgresql", "pg_ctl", SearchOption.AllDirectories).Max()
                            : null
                    )
            );

    private static string OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
