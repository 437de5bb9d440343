using System.Text;

namespace ClusterOpt.Formats.Text;

/// <summary>A file from a user, with the name that messages call it by.</summary>
internal sealed record UserFile(string Name, byte[] Bytes)
{
    public const int Megabyte = 1 << 20;

    /// <summary>Reads at most the limit, whatever the file claims as its length: it may be a pipe or a device.</summary>
    public static UserFile Load(string path, int limit)
    {
        try
        {
            if (Directory.Exists(path))
                throw new BadInputException($"{path}: this is a folder; name a file");
            // Excel holds a file open for writing, and Windows then lets in only a reader that allows for that.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int count; (count = stream.Read(buffer)) > 0; bytes.Write(buffer, 0, count))
            {
                if (bytes.Length + count > limit || (stream.CanSeek && stream.Length > limit))
                    throw TooLarge(path, limit);
            }
            return new UserFile(path, bytes.ToArray());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                error is FileNotFoundException or DirectoryNotFoundException
                    ? $"{path}: there is no such file; check the path"
                    : $"{path}: {error.Message}"
            );
        }
    }

    public static BadInputException TooLarge(string name, int limit) =>
        new($"{name}: the file is larger than the limit of {limit / Megabyte} MB");

    public BadInputException Error(string message) => new($"{Name}: {message}");

    /// <summary>Where a format has no lines, the place is the complement of an index in its list.</summary>
    public BadInputException Error(long line, string message) =>
        new(line < 0 ? $"{Name}: item {~line}: {message}" : $"{Name}:{line}: {message}");

    /// <summary>The text with \n line ends, from UTF-8, UTF-16 or UTF-32, or else from Windows-1252.</summary>
    public string Text()
    {
        var text = Decode().TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (text.Contains('\0', StringComparison.Ordinal))
            throw Error("this is not a text file; if it is a MAT-file or the like, save it as CSV");
        // Word processors and web pages put in typographic spaces and minus signs.
        return text.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00A0', ' ').Replace('\u202F', ' ').Replace('\u2212', '-');
    }

    /// <summary>Whether the code page had to be guessed. Numbers and keys read the same in all, but other text may not.</summary>
    public bool HasGuessedEncoding => Unicode() is null;

    private string Decode() => (Unicode() ?? CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1).GetString(Bytes);

    private Encoding? Unicode() =>
        Bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(Bytes) => Encoding.UTF8,
            _ => null,
        };
}
