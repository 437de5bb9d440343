using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using ClusterOpt.Cli;
using ClusterOpt.Messages.Network;

namespace ClusterOpt.Tests.Cluster;

[Collection(Alone.Name)]
public class SecurityTests
{
    [Fact]
    public async Task Strangers_are_refused_while_the_run_goes_on()
    {
        using var cluster = new TestCluster();
        var files = cluster.Files;
        foreach (var name in (string[])["ours", "theirs"])
            (await Child.Run("certs", "--out", files[name])).Succeeded();
        (await Child.Run("certs", "--out", files["ours"])).Exited(2, "never overwritten");
        var (url, token) = ($"https://127.0.0.1:{cluster.HttpPort}", File.ReadAllText(files["ours/client/token"]).Trim());
        cluster.Api = new ApiClient([new Uri(url)], token, TlsIdentity.LoadAuthority(files["ours/client/ca.crt"]));
        var coordinator = cluster.Coordinator(
            0,
            "--tls",
            files["ours/coordinator"],
            "--token-file",
            files["ours/coordinator/token"],
            "--verbose"
        );
        cluster.Worker("--tls", files["ours/worker"]);
        var run = await cluster.Submit();

        Child[] strangers = [cluster.Worker("--tls", files["theirs/worker"]), cluster.Worker()];
        // These two accept any server, so it is the coordinator that must hang up.
        await AssertHangsUp(cluster.ClusterPort, TlsIdentity.Load(files["theirs/worker"]).Certificate);
        await AssertHangsUp(cluster.ClusterPort, null);
        await coordinator.Says("not from this cluster's authority");
        string[] status = ["status", run, "--url", url, "--ca", files["ours/client/ca.crt"]];
        (await Child.Run(status)).Exited(1, "token is missing or wrong");
        (await Child.Run([.. status, "--token-file", files["theirs/client/token"]])).Exited(1, "token is missing or wrong");
        (await Child.Run("status", "--url", url, "--ca", files["theirs/client/ca.crt"])).Exited(1, "--ca");
        await Task.WhenAll(strangers.Select(stranger => stranger.Says("No coordinator answers")));

        (
            await Child.Run(["fetch", .. status[1..], "--token-file", files["ours/client/token"], "--out", files["out"], "--wait"])
        ).Succeeded();
        Jobs.AssertSameAsPlainLoop(files["out"]);
        Assert.Single(Jobs.ReadJson(files["out"], "run.json")["workers"].AsArray());
        Assert.DoesNotContain(token, coordinator.Error);
    }

    [Theory]
    [InlineData("coordinator", "--db", "unused.db", "--bind", "0.0.0.0:4053")]
    [InlineData("coordinator", "--db", "unused.db", "--http", "0.0.0.0:8053")]
    [InlineData("worker", "--join", "127.0.0.1:4053", "--bind", "0.0.0.0:0")]
    public async Task Off_loopback_nothing_starts_without_security(params string[] arguments) =>
        (await Child.Run(arguments)).Exited(2, "--insecure");

    private static async Task AssertHangsUp(int port, X509Certificate2 certificate)
    {
        using var client = new TcpClient();
        await client.ConnectAsync("127.0.0.1", port);
        await using var stream = new SslStream(client.GetStream());
        try
        {
            await stream.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "localhost",
                    RemoteCertificateValidationCallback = (_, server, _, _) => server is not null,
                    LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate,
                }
            );
            // An admitted peer would be kept waiting for Akka's own handshake, for 15 seconds.
            Assert.Equal(0, await stream.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(10)));
        }
        catch (Exception error) when (error is IOException or System.Security.Authentication.AuthenticationException)
        {
            // Hanging up during the handshake is a refusal too.
        }
    }
}
