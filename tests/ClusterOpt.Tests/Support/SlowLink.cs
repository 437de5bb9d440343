using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;

namespace ClusterOpt.Tests.Support;

/// <summary>Passes connections on to a port on loopback, at one rate for them all.</summary>
internal sealed class SlowLink : IDisposable
{
    private const int Packet = 16 << 10;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly TokenBucketRateLimiter _rate;

    public SlowLink(int port, int megabitsPerSecond)
    {
        var perTick = megabitsPerSecond * 1_000_000 / 8 / 50;
        _rate = new(
            new()
            {
                TokenLimit = perTick + Packet,
                TokensPerPeriod = perTick,
                ReplenishmentPeriod = TimeSpan.FromMilliseconds(20),
                QueueLimit = int.MaxValue,
            }
        );
        _listener.Start();
        _ = Accept(port);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose()
    {
        _listener.Dispose();
        _rate.Dispose();
    }

    private async Task Accept(int port)
    {
        while (true)
            _ = Join(await _listener.AcceptTcpClientAsync(), port);
    }

    private async Task Join(TcpClient near, int port)
    {
        using var far = new TcpClient { NoDelay = true };
        using (near)
        {
            await far.ConnectAsync(IPAddress.Loopback, port);
            await Task.WhenAny(Pass(near.GetStream(), far.GetStream()), Pass(far.GetStream(), near.GetStream()));
        }
    }

    private async Task Pass(NetworkStream from, NetworkStream to)
    {
        var buffer = new byte[Packet];
        for (int count; (count = await from.ReadAsync(buffer)) > 0;)
        {
            (await _rate.AcquireAsync(count)).Dispose();
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
