using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterOpt.Messages.Network;

namespace ClusterOpt.Cli.Commands;

internal static class CertsCommand
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1",
        ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "A new folder for the files.",
            HelpName = "DIR",
            Required = true,
        };
        var hosts = new Option<string[]>("--host")
        {
            Description = "A name or address that clients reach the API by. Repeat it for more.",
            HelpName = "HOST",
        };
        var days = new Option<int>("--days")
        {
            Description = "How long the certificates last.",
            HelpName = "N",
            DefaultValueFactory = _ => 825,
        }.Within(1, 7300);
        var command = new Command("certs", "Make a cluster's certificate authority, certificates and API token.") { output, hosts, days };
        command.SetAction(parsed => Write(parsed.GetRequiredValue(output), parsed.GetValue(hosts) ?? [], parsed.GetValue(days)));
        return command;
    }

    /// <summary>The authority's key is never stored, so nobody can issue another certificate for this cluster.</summary>
    private static void Write(string folder, string[] hosts, int days)
    {
        if (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
            throw new BadInputException($"--out: {folder} is not empty, and keys are never overwritten; choose a new folder");
        if (hosts.FirstOrDefault(host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } wrong)
            throw new BadInputException($"--host: '{wrong}' is not a host name or address; leave out any scheme and port");
        // Clocks differ, so they start an hour early. That hour counts: Apple refuses a certificate that spans over 825 days.
        var from = DateTimeOffset.UtcNow.AddHours(-1);
        var until = from.AddDays(days).AddSeconds(-1);
        using var authorityKey = RSA.Create(3072);
        var request = Request($"ClusterOpt authority {RandomNumberGenerator.GetHexString(8)}", authorityKey, X509KeyUsageFlags.KeyCertSign);
        using var authority = request.CreateSelfSigned(from, until);
        var token = RandomNumberGenerator.GetHexString(64, lowercase: true) + "\n";
        foreach (
            var (role, names) in (ReadOnlySpan<(string, string[])>)
                [(ClusterNode.Coordinator, ["localhost", "127.0.0.1", "::1", .. hosts]), (ClusterNode.Worker, [])]
        )
        {
            using var key = RSA.Create(2048);
            request = Request($"ClusterOpt {role}", key, X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.KeyEncipherment);
            request.CertificateExtensions.Add(
                new X509EnhancedKeyUsageExtension([new Oid(ServerAuthentication), new Oid(ClientAuthentication)], false)
            );
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
            if (names.Length > 0)
                request.CertificateExtensions.Add(AlternativeNames(names));
            using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
            Save(folder, role, TlsIdentity.AuthorityFile, authority.ExportCertificatePem());
            Save(folder, role, TlsIdentity.CertificateFile, certificate.ExportCertificatePem());
            Save(folder, role, TlsIdentity.KeyFile, key.ExportPkcs8PrivateKeyPem());
        }
        Save(folder, ClusterNode.Coordinator, "token", token);
        Save(folder, "client", "token", token);
        Save(folder, "client", TlsIdentity.AuthorityFile, authority.ExportCertificatePem());
        Console.WriteLine(
            $"Wrote coordinator, worker and client folders in {folder}, valid until {until:yyyy-MM-dd}. Give each machine only its own."
        );
    }

    private static CertificateRequest Request(string name, RSA key, X509KeyUsageFlags usage)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(usage == X509KeyUsageFlags.KeyCertSign, false, 0, true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, false));
        return request;
    }

    private static X509Extension AlternativeNames(string[] hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Distinct())
        {
            if (IPAddress.TryParse(host, out var address))
                names.AddIpAddress(address);
            else
                names.AddDnsName(host);
        }
        return names.Build();
    }

    private static void Save(string folder, string role, string name, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var writer = new StreamWriter(Path.Combine(Directory.CreateDirectory(Path.Combine(folder, role)).FullName, name), options);
        writer.Write(text);
    }
}
