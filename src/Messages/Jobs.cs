namespace ClusterOpt.Messages;

/// <summary>A job that needs nothing else to run: its text with every default filled in, and the files that it names.</summary>
internal sealed record JobBundle(string Kind, string Method, int Revision, string Text, IReadOnlyDictionary<string, byte[]> Files);

/// <summary>Turns a job into its search. This is all that coordinator and workers know about antennas.</summary>
internal delegate ISearch OpenSearch(JobBundle job);

/// <summary>Input that the user can mend. The message names the place and the cure.</summary>
internal sealed class BadInputException(string message) : Exception(message);

/// <summary>A failure that is not a bug, such as a full disk. The message is complete without a stack trace.</summary>
internal class OperationFailedException(string message, Exception? cause = null) : Exception(message, cause);
