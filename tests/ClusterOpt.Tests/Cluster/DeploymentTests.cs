using System.Text.RegularExpressions;
using ClusterOpt.Cli;
using ClusterOpt.Messages.Network;
using YamlDotNet.RepresentationModel;

namespace ClusterOpt.Tests.Cluster;

/// <summary>Runs the very command lines of the files in deploy/, with only their hosts, ports and folders moved to this machine.</summary>
[Collection(Alone.Name)]
public partial class DeploymentTests
{
    private static readonly string Job = File.ReadAllText(Repository.SmallJob("placement.minimax"));

    [Needs(Need.PostgreSql)]
    public Task The_Compose_file_forms_a_cluster() => FormsACluster("compose.yaml", "command");

    [Needs(Need.PostgreSql)]
    public Task The_Kubernetes_manifests_form_a_cluster() => FormsACluster("kubernetes.yaml", "args");

    [Needs(Need.Unix)]
    public async Task The_local_script_starts_a_cluster_and_stops_it()
    {
        using var cluster = new TestCluster();
        var script = cluster.Own(
            new Child(
                "bash",
                [Repository.PathOf("deploy", "local-cluster.sh"), "2", cluster.Files["state"]],
                new()
                {
                    ["CLUSTEROPT"] = $"dotnet {Child.Tool}",
                    ["CLUSTER_PORT"] = $"{cluster.ClusterPort}",
                    ["HTTP_PORT"] = $"{cluster.HttpPort}",
                }
            )
        );
        await cluster.Fetch(await cluster.Submit(Job, workers: 2));
        await script.Signal("TERM");
        (await script.Exit()).Succeeded();
        await Assert.ThrowsAsync<UnavailableException>(cluster.Api.ListAsync);
    }

    private static async Task FormsACluster(string file, string key)
    {
        await using var server = await PostgresServer.Start();
        using var cluster = new TestCluster();
        var certs = cluster.Files["certs"];
        (await Child.Run("certs", "--out", certs)).Succeeded();
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Repository.PathOf("deploy", file))));
        foreach (
            var line in yaml
                .Documents.SelectMany(document => document.AllNodes)
                .OfType<YamlMappingNode>()
                .Where(map => map.Children.ContainsKey(key))
        )
            cluster.Own(
                Child.Start([.. ((YamlSequenceNode)line[key]).Select((word, i) => i == 0 ? word.ToString() : Moved(word.ToString()))])
            );
        cluster.Own(
            new Child(
                "bash",
                [Repository.PathOf("deploy", "workers.sbatch")],
                new()
                {
                    ["CLUSTEROPT"] = $"dotnet {Child.Tool}",
                    ["COORDINATOR"] = $"127.0.0.1:{cluster.ClusterPort}",
                    ["CERTS"] = $"{certs}/worker",
                    ["SLURM_CPUS_PER_TASK"] = "1",
                }
            )
        );
        cluster.Api = new ApiClient(
            [new Uri($"https://127.0.0.1:{cluster.HttpPort}")],
            File.ReadAllText($"{certs}/client/token").Trim(),
            TlsIdentity.LoadAuthority($"{certs}/client/ca.crt")
        );
        var run = await cluster.Submit(Job, workers: 2);
        await cluster.Until(async () => (await cluster.Api.StatusAsync(run)).State == RunPhase.Done, "the run to finish");

        string Moved(string word) =>
            word.StartsWith("postgres://", StringComparison.Ordinal) ? server.Url
            : word.StartsWith("/certs/", StringComparison.Ordinal) ? certs + word["/certs".Length..]
            : Host().Replace(word, "127.0.0.1").Replace(":4053", $":{cluster.ClusterPort}").Replace(":8053", $":{cluster.HttpPort}");
    }

    [GeneratedRegex(@"0\.0\.0\.0|clusteropt(-standby)?|coordinator")]
    private static partial Regex Host();
}
