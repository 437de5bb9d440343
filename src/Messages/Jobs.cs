using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace ClusterOpt.Messages;

/// <summary>A job that needs nothing else to run: its text with every default filled in, and the files that it names.</summary>
internal sealed record JobBundle(string Kind, string Method, int Revision, string Text, IReadOnlyDictionary<string, byte[]> Files)
{
    /// <summary>Null for a method without rounds. It overrides the text's, since it may be raised.</summary>
    public int? Rounds { get; init; }

    public string? Title { get; init; }

    /// <summary>The job as the user wrote it, for a run that was submitted. Nothing is computed from it.</summary>
    public string? Typed { get; init; }

    /// <summary>The plain form as a job file, with a key to a line.</summary>
    public string PlainYaml() =>
        string.Concat((JsonNode.Parse(Text)?.AsObject() ?? []).Select(key => $"{key.Key}: {key.Value?.ToJsonString()}\n"));

    /// <summary>The names of the programs that a worker must offer to serve it.</summary>
    public string[] Programs { get; init; } = [];

    /// <summary>Files that are stored and sent apart from the job, so that only their names are repeated with it.</summary>
    public Attachment[] Attachments { get; init; } = [];

    public static bool IsProgramName(string name) =>
        name.Length is > 0 and <= 64 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');

    /// <summary>The first of the needed programs that is not offered, or null if all are.</summary>
    public static string? FirstMissing(string[] needed, IEnumerable<string>? offered) => needed.Except(offered ?? []).FirstOrDefault();

    public static string NoWorkerOffers(string[] programs) =>
        $"no worker offers the program {string.Join(" and ", programs.Select(name => $"'{name}'"))}, so the run waits; "
        + $"start one with {string.Join(' ', programs.Select(name => $"--program '{name}=COMMAND'"))}";

    /// <summary>The job without its files, and those end to end.</summary>
    public (JobBundle Job, byte[] Files) Detach()
    {
        var files = Files.OrderBy(file => file.Key, StringComparer.Ordinal).ToArray();
        var job = this with
        {
            Files = new Dictionary<string, byte[]>(),
            Attachments = [.. files.Select(file => new Attachment(file.Key, file.Value.Length, SHA256.HashData(file.Value)))],
        };
        return (job, Chunks.Join([.. files.Select(file => file.Value)]));
    }

    /// <exception cref="InvalidDataException">These are not the files that were detached.</exception>
    public JobBundle Attach(byte[] files)
    {
        var (all, at) = (new Dictionary<string, byte[]>(Files), 0);
        foreach (var (name, length, digest) in Attachments)
        {
            all[name] = files[at..(at = Math.Min(at + length, files.Length))];
            if (!SHA256.HashData(all[name]).AsSpan().SequenceEqual(digest))
                throw new InvalidDataException($"its file {name} is missing or damaged");
        }
        return this with { Files = all, Attachments = [] };
    }
}

internal sealed record Attachment(string Name, int Length, byte[] Digest);

/// <summary>Turns a job into its search. This is all that coordinator and workers know about antennas.</summary>
internal delegate ISearch OpenSearch(JobBundle job);

/// <summary>Input that the user can mend. The message names the place and the cure.</summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A failure that is not a bug, such as a full disk. The message is complete without a stack trace.</summary>
internal class OperationFailedException(string message, Exception? cause = null) : Exception(message, cause);
