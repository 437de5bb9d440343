using System.Text.Json;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Keys;
using ClusterOpt.Formats.Kinds;
using Json.Schema;

namespace ClusterOpt.Tests.Formats;

public class ExampleTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repository.PathOf("docs", "job.schema.json"));

    public static TheoryData<string> Jobs =>
        [
            .. ((string[])["examples", "tests/jobs"])
                .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.yaml"))
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
        ];

    [Theory]
    [MemberData(nameof(Jobs))]
    public void Every_example_is_valid_to_the_reader_and_to_the_schema(string path)
    {
        var job = Job.Load(Repository.PathOf(path));
        var asWritten = new YamlDotNet.Serialization.DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .Build()
            .Deserialize(File.ReadAllText(Repository.PathOf(path)));
        Assert.True(IsValid(JsonSerializer.Serialize(asWritten)));
        Assert.True(IsValid(job.Bundle.Text));
        Assert.False(IsValid(job.Bundle.Text.Replace("\"kind\"", "\"sead\": 1, \"kind\"")));
        Assert.Equal(job.Bundle.Text, Job.Open(job.Bundle).Bundle.Text);
    }

    [Fact]
    public void The_published_schema_is_what_the_schema_command_prints() =>
        Assert.Equal(
            ClusterOpt.Formats.Text.Json.Format(JobKind.Schema()),
            File.ReadAllText(Repository.PathOf("docs", "job.schema.json")).ReplaceLineEndings("\n")
        );

    [Fact]
    public void Every_kind_has_a_commented_template_and_every_key_is_in_the_manual() => Assert.All(JobKind.All, kind =>
        {
            Assert.StartsWith("# ", kind.Template);
            Assert.Equal(kind.Name, Support.Jobs.Parse(kind.Template).Bundle.Kind);
            var manual = File.ReadAllText(Repository.PathOf("docs", "jobs.md"));
            Assert.All(Names(kind.Shape), name => Assert.Matches($"[`.]{name}`", manual));
        });

    private static IEnumerable<string> Names(Shape shape) =>
        shape switch
        {
            Mapping mapping => mapping.Keys.SelectMany(key => Names(key.Shape).Prepend(key.Name)),
            ListOf list => Names(list.Item),
            _ => [],
        };

    private static bool IsValid(string json) => Schema.Evaluate(JsonDocument.Parse(json).RootElement).IsValid;
}
