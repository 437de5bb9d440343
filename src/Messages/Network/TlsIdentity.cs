using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterOpt.Messages.Network;

/// <summary>A node's certificate, and the one authority whose certificates it accepts.</summary>
internal sealed record TlsIdentity(X509Certificate2 Certificate, X509Certificate2 Authority)
{
    public const string AuthorityFile = "ca.crt",
        CertificateFile = "tls.crt",
        KeyFile = "tls.key";

    public static TlsIdentity Load(string folder) => Reading($"--tls {folder}", () =>
        {
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));
            // Windows cannot use a key for TLS until it has been through PKCS #12.
            var identity = new TlsIdentity(
                X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null),
                LoadAuthority(Path.Combine(folder, AuthorityFile))
            );
            return identity.Trusts(identity.Certificate)
                ? identity
                : throw new CryptographicException($"{CertificateFile} has expired or was not issued by {AuthorityFile}.");
        });

    public static X509Certificate2 LoadAuthority(string path) =>
        Reading(path, () => X509Certificate2.CreateFromPem(File.ReadAllText(path)));

    public static X509ChainPolicy Trusting(X509Certificate2 authority) =>
        new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { authority },
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };

    public bool Trusts(X509Certificate2? peer)
    {
        using var chain = new X509Chain { ChainPolicy = Trusting(Authority) };
        return peer is not null && chain.Build(peer);
    }

    private static T Reading<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadInputException($"{place}: {error.Message} 'clusteropt certs' makes the files that are needed");
        }
    }
}
