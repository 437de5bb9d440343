using System.Net;

namespace ClusterOpt.Messages.Network;

internal sealed record HostPort(string Host, int Port)
{
    public bool IsLoopback => IsLoopbackHost(Host);

    public bool IsWildcard =>
        IPAddress.TryParse(Host, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    public static bool IsLoopbackHost(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public static HostPort Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(colon, 0)].Trim().Trim('[', ']').ToLowerInvariant();
        // Akka compares addresses as text, so the two names of the loopback must become one.
        return Uri.CheckHostName(host) != UriHostNameType.Unknown && ushort.TryParse(text[(colon + 1)..], out var port)
            ? new HostPort(host == "localhost" ? "127.0.0.1" : host, port)
            : throw new BadInputException($"{option}: '{text}' is not HOST:PORT; write it like 127.0.0.1:4053");
    }

    public override string ToString() => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
