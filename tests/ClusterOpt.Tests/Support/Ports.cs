using System.Net;
using System.Net.Sockets;

namespace ClusterOpt.Tests.Support;

internal static class Ports
{
    private static int _last = 20_000 + Environment.ProcessId % 100 * 100;

    /// <summary>Below the range that the system gives to outgoing connections, so the port stays free while its owner is down.</summary>
    public static int Free()
    {
        while (true)
        {
            using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref _last));
            try
            {
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }
    }
}
