using System.Buffers;
using System.Buffers.Text;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ClusterOpt.Algorithms.Searches;

/// <summary>
/// Stores states, outcomes and drafts as JSON. Arrays of numbers go as their little-endian bytes, which is exact and quick.
/// </summary>
internal static class Payload
{
    private static readonly JsonSerializerOptions Options = new()
    {
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new PackedArrays(), new PackedComplex() },
    };

    // The serializer's own buffers come from the shared pool, which would keep tens of megabytes for every thread.
    public static byte[] Write<T>(T value)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer))
            JsonSerializer.Serialize(writer, value, Options);
        return buffer.WrittenSpan.ToArray();
    }

    // Null comes back only where null was written, for a nullable T.
    public static T Read<T>(ReadOnlySpan<byte> bytes) => JsonSerializer.Deserialize<T>(bytes, Options)!;

    public static object? Read(ReadOnlySpan<byte> bytes, Type type) => JsonSerializer.Deserialize(bytes, type, Options);

    private sealed class PackedArrays : JsonConverterFactory
    {
        public override bool CanConvert(Type typeToConvert) => typeToConvert.GetElementType() is { } item && IsPlain(item);

        public override JsonConverter? CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
            (JsonConverter?)Activator.CreateInstance(typeof(Packed<>).MakeGenericType(typeToConvert.GetElementType()!));

        /// <summary>A number, or a struct of nothing but numbers.</summary>
        private static bool IsPlain(Type type) =>
            type.IsPrimitive
            || (
                type is { IsValueType: true, IsGenericType: false }
                && type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                    .All(field => IsPlain(field.FieldType))
            );
    }

    /// <summary>Its parts are read-only properties, which would otherwise be left out.</summary>
    private sealed class PackedComplex : JsonConverter<Complex>
    {
        private readonly Packed<Complex> _array = new();

        public override Complex Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            _array.Read(ref reader, typeToConvert, options)[0];

        public override void Write(Utf8JsonWriter writer, Complex value, JsonSerializerOptions options) =>
            _array.Write(writer, [value], options);
    }

    private sealed class Packed<T> : JsonConverter<T[]>
        where T : unmanaged
    {
        /// <summary>The bytes of a struct that belong to no field. They hold whatever was in memory.</summary>
        private static readonly int[] Padding = [.. Enumerable.Range(0, Unsafe.SizeOf<T>()).Where(IsPadding)];

        /// <summary>Decodes straight into the array, for the same reason.</summary>
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var text = reader.ValueSpan;
            var values = new T[text.TrimEnd((byte)'=').Length * 3L / 4 / Unsafe.SizeOf<T>()];
            return
                reader.TokenType == JsonTokenType.String
                && Base64.DecodeFromUtf8(text, MemoryMarshal.AsBytes(values.AsSpan()), out _, out _) == OperationStatus.Done
                ? values
                : throw new JsonException("An array is not in Base64.");
        }

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options)
        {
            var bytes = MemoryMarshal.AsBytes<T>(Padding.Length > 0 ? value.ToArray().AsSpan() : value.AsSpan());
            for (var start = 0; start < bytes.Length && Padding.Length > 0; start += Unsafe.SizeOf<T>())
            {
                foreach (var offset in Padding)
                    bytes[start + offset] = 0;
            }
            writer.WriteBase64StringValue(bytes);
        }

        private static bool IsPadding(int offset)
        {
            Span<T> pair = new T[2];
            MemoryMarshal.AsBytes(pair)[offset] = 1;
            return EqualityComparer<T>.Default.Equals(pair[0], pair[1]);
        }
    }
}
