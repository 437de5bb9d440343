using System.Runtime.Serialization;
using ClusterOpt.Coordinator.Runs;
using ClusterOpt.Formats.Results;

namespace ClusterOpt.Tests.Engine;

public class SerializerTests() : Akka.TestKit.Xunit2.TestKit(Node.Settings)
{
    private static readonly StageId Stage = new("run", 2);
    private static readonly Checkpoint Checkpoint = new(1, 2, 3, [4], [5], null, [new(1, -0.1)]);
    private static readonly OutcomesRecorded Outcomes = new([
        new(
            Node.Describe(2),
            7,
            [
                [1],
                [2, 3],
            ]
        ),
    ]);
    private static readonly RunSnapshot Snapshot = new RunState()
        .Apply(new RunOpened(SumSearch.Bundle, default))
        .Apply(Outcomes)
        .With(Checkpoint)
        .Stored;

    [Fact]
    public void Every_message_survives_a_round_trip_within_a_frame()
    {
        IMessage[] samples =
        [
            new Heartbeat(Node.Describe(2), [1, 2]),
            new Welcome(["a"]),
            new Refused("why"),
            new Goodbye(),
            new Recalled([1]),
            new RunExtended(2, DateTimeOffset.UnixEpoch),
            new RunDeleted("id"),
            new Batch(1, Stage, 3, 4),
            new InputRequest(Stage, 5),
            new InputChunk(Stage, 0, 9, [.. Enumerable.Repeat((byte)0xFB, Chunks.Size)]),
            new InputGone(Stage),
            new ResultChunk(1, 0, 2, [1, 2]),
            new RunOpened(SumSearch.Bundle, DateTimeOffset.UnixEpoch),
            new RunResumed(DateTimeOffset.UnixEpoch),
            Outcomes,
            new RunEnded(RunPhase.Failed, "why", Checkpoint, default),
            Snapshot,
            new RunListed(new RunStatus("id", "kind", "method", RunPhase.Done, null, 4, Snapshot.Log) { Best = 1.5 }),
        ];
        Assert.Equal(MessageSerializer.Types.Values.ToHashSet(), [.. samples.Select(sample => sample.GetType())]);
        Assert.All(samples, sample =>
        {
            var serializer = Assert.IsType<MessageSerializer>(Sys.Serialization.FindSerializerFor(sample));
            var bytes = serializer.ToBinary(sample);
            Assert.InRange(bytes.Length, 1, 120_000);
            Assert.Equal(bytes, serializer.ToBinary(Sys.Serialization.Deserialize(bytes, 7301, serializer.Manifest(sample))));
        });
    }

    [Fact]
    public void Damage_later_formats_and_unregistered_types_are_refused()
    {
        var bytes = Sys.Serialization.Serialize(new Refused("why"));
        Assert.Contains("later release", Refusal([2, .. bytes[1..]], 7301, "refused"));
        Assert.Contains("damaged", Refusal([.. bytes[..^3], (byte)'x', .. bytes[^2..]], 7301, "refused"));
        Assert.Contains("not a ClusterOpt message", Refusal(bytes, 7301, "System.IO.FileInfo"));
        const int AkkaJson = 1,
            AkkaRemoteDeployment = 3;
        Assert.All([AkkaJson, AkkaRemoteDeployment], id => Assert.Contains("Cannot find serializer", Refusal("{}"u8.ToArray(), id, "")));
        Assert.Throws<SerializationException>(() => Sys.Serialization.Serialize(new Uri("http://127.0.0.1")));
    }

    [Fact]
    public void Run_json_warns_of_mixed_instruction_sets()
    {
        var mixed = new RunState(Snapshot)
            .Apply(
                new OutcomesRecorded([
                    new(
                        new WorkerInfo("other", Node.Build, "riscv-128", 1),
                        20,
                        [
                            [1],
                        ]
                    ),
                ])
            )
            .Stored;
        var text = RunFile.Describe([], new RunStatus("id", "kind", "method", RunPhase.Done, null, 4, mixed.Log));
        Assert.Contains("riscv-128", text);
        Assert.Contains("different instruction sets", text);
    }

    private string Refusal(byte[] bytes, int id, string manifest) =>
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize(bytes, id, manifest)).Message;
}
