namespace ClusterOpt.Cli;

/// <summary>Secrets come from files or the environment, because any user of a machine can read its command lines.</summary>
internal static class Secrets
{
    public const string TokenVariable = "CLUSTEROPT_TOKEN";
    private const int ShortestToken = 16,
        LongestFile = 1 << 20;

    public static Option<string?> TokenFile() =>
        new("--token-file")
        {
            Description = $"A file that holds the API's token. Otherwise it is read from {TokenVariable}.",
            HelpName = "FILE",
        };

    public static string? Token(string? file)
    {
        var token = (
            file is null ? Environment.GetEnvironmentVariable(TokenVariable) : Formats.Text.UserFile.Load(file, LongestFile).Text()
        )?.Trim();
        if (file is null && string.IsNullOrEmpty(token))
            return null;
        return token is { Length: >= ShortestToken } && token.All(c => c is > ' ' and <= '~')
            ? token
            : throw new BadInputException(
                $"{file ?? TokenVariable}: a token is at least {ShortestToken} ASCII characters without spaces; "
                    + "'clusteropt certs' makes one"
            );
    }
}
