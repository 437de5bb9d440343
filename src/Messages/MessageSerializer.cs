using System.Buffers.Binary;
using System.Collections.Frozen;
using System.Numerics;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace ClusterOpt.Messages;

/// <summary>
/// A format version, a checksum, then JSON. Only the types listed here can be read. Journals hold the identifier and the
/// manifests, so neither may ever change.
/// </summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const byte Format = 1;
    private const int HeaderLength = 5;

    public static readonly FrozenDictionary<string, Type> Types = new Dictionary<string, Type>
    {
        ["beat"] = typeof(Heartbeat),
        ["welcome"] = typeof(Welcome),
        ["refused"] = typeof(Refused),
        ["bye"] = typeof(Goodbye),
        ["batch"] = typeof(Batch),
        ["recalled"] = typeof(Recalled),
        ["input?"] = typeof(InputRequest),
        ["input"] = typeof(InputChunk),
        ["gone"] = typeof(InputGone),
        ["result"] = typeof(ResultChunk),
        ["opened"] = typeof(RunOpened),
        ["resumed"] = typeof(RunResumed),
        ["extended"] = typeof(RunExtended),
        ["outcomes"] = typeof(OutcomesRecorded),
        ["ended"] = typeof(RunEnded),
        ["run"] = typeof(RunSnapshot),
        ["listed"] = typeof(RunListed),
        ["deleted"] = typeof(RunDeleted),
    }.ToFrozenDictionary();

    private static readonly FrozenDictionary<Type, string> Manifests = Types.ToFrozenDictionary(pair => pair.Value, pair => pair.Key);

    public override int Identifier => 7301;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj)
    {
        byte[] bytes = [Format, 0, 0, 0, 0, .. Payload.Write(obj)];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(1), Checksum(bytes.AsSpan(HeaderLength)));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        if (bytes is [> Format and var format, ..])
            throw new SerializationException($"it has format {format}, from a later release of ClusterOpt; upgrade to open it");
        if (!Types.TryGetValue(manifest, out var type))
            throw new SerializationException($"'{manifest}' is not a ClusterOpt message");
        if (bytes.Length < HeaderLength || BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(1)) != Checksum(bytes.AsSpan(HeaderLength)))
            throw new SerializationException("a record is damaged: its checksum does not match");
        return Payload.Read(bytes.AsSpan(HeaderLength), type) ?? throw new SerializationException("a record is empty");
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var value in bytes)
            sum = BitOperations.Crc32C(sum, value);
        return ~sum;
    }
}

/// <summary>Takes the place of Akka's JSON and remote-deployment serializers, which would build any type that a peer names.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Serializer(system)
{
    /// <summary>Akka passes the replaced serializer's settings if it has any.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Akka.Configuration.Config _)
        : this(system) { }

    public override int Identifier => 7302;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} is not a registered message type");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("only registered message types are read");
}
