namespace ClusterOpt.Messages;

/// <summary>What a user gets from a run, finished or not.</summary>
/// <param name="State">Anything but done means that the files hold the best design so far.</param>
/// <param name="Reason">Why the run failed.</param>
/// <param name="Shortfall">How the design misses the job, if it does.</param>
/// <param name="Summary">A few lines for a terminal.</param>
/// <param name="Files">Each file's text, by name.</param>
internal sealed record RunResult(RunPhase State, string? Reason, string? Shortfall, string Summary, Dictionary<string, string> Files);
