using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;

namespace ClusterOpt.Coordinator.Storage;

/// <summary>Gives sslmode and sslrootcert the meaning that they have in libpq. Npgsql's own checks less under the same names.</summary>
internal static class PostgresTls
{
    private const string SystemStore = "system";

    private static readonly Dictionary<string, SslMode> Modes = new(StringComparer.OrdinalIgnoreCase)
    {
        ["disable"] = SslMode.Disable,
        ["allow"] = SslMode.Allow,
        ["prefer"] = SslMode.Prefer,
        ["require"] = SslMode.Require,
        ["verifyca"] = SslMode.VerifyCA,
        ["verifyfull"] = SslMode.VerifyFull,
    };

    /// <summary>The URL's options come before the environment's.</summary>
    public static void Configure(NpgsqlConnectionStringBuilder settings, string query)
    {
        var options = Options(query);
        var (modeName, modeSource) = Setting(options, "sslmode", "PGSSLMODE");
        var (root, rootSource) = Setting(options, "sslrootcert", "PGSSLROOTCERT");
        var mode = root == SystemStore ? SslMode.VerifyFull : SslMode.Prefer;
        if (modeName is not null && !Modes.TryGetValue(modeName.Replace("-", ""), out mode))
            throw new BadInputException($"{modeSource} must be disable, allow, prefer, require, verify-ca or verify-full");
        settings.SslMode = mode;
        if (root == SystemStore)
        {
            if (mode != SslMode.VerifyFull)
                throw new BadInputException($"{rootSource}=system trusts every public authority, so it needs sslmode=verify-full");
            // Npgsql would take the word for a file's name.
            Environment.SetEnvironmentVariable("PGSSLROOTCERT", null);
        }
        else if (mode != SslMode.Disable && (root ?? DefaultRoot()) is { } file)
        {
            settings.RootCertificate = Checked(file, rootSource);
            settings.SslMode = mode == SslMode.Require ? SslMode.VerifyCA : mode;
        }
    }

    private static Dictionary<string, string> Options(string query)
    {
        var options = new Dictionary<string, string>();
        foreach (var option in query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (option.Split('=', 2) is not [("sslmode" or "sslrootcert") and var name, [_, ..] value])
                throw new BadInputException("--db: the URL's options may be sslmode and sslrootcert, as in ?sslmode=verify-full");
            options[name] = Uri.UnescapeDataString(value);
        }
        return options;
    }

    private static (string? Value, string Source) Setting(Dictionary<string, string> options, string option, string variable) =>
        options.TryGetValue(option, out var value)
            ? (value, $"--db: {option}")
            : (Environment.GetEnvironmentVariable(variable) is [_, ..] set ? set : null, variable);

    private static string? DefaultRoot()
    {
        var path = OperatingSystem.IsWindows()
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "postgresql", "root.crt")
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql", "root.crt");
        return File.Exists(path) ? path : null;
    }

    private static string Checked(string file, string source)
    {
        if (!File.Exists(file))
            throw new BadInputException($"{source}: there is no file {file}; name the certificate of the database's authority");
        try
        {
            X509CertificateLoader.LoadCertificateFromFile(file).Dispose();
            return file;
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{source}: {file} cannot be read as a certificate; name the authority's PEM file", error);
        }
    }
}
