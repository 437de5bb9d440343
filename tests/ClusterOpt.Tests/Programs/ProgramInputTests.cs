using System.Text.Json.Nodes;
using ClusterOpt.Algorithms;
using ClusterOpt.Formats.Jobs;
using ClusterOpt.Formats.Kinds;
using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Tests.Programs;

/// <summary>What users write for a program: its key in the job, its flag, and its answers.</summary>
public class ProgramInputTests
{
    private const string Disc = "kind: placement\naperture: {shape: circle, radius: 2}\n";

    [Theory]
    [InlineData("elements: 5\nobjective: {program: python3 score.py}", "A job never gives a command")]
    [InlineData("elements: 5\nobjective: {program: a, command: ls}", "unknown key")]
    [InlineData("elements: 5\nobjective: {program: a, timeout: soon}", "a time such as")]
    [InlineData("elements: 5\nobjective: {program: a, parameters: {x: 1, x: 2}}", "'x' twice")]
    [InlineData("elements: 5\nobjective: {program: a}\nmethod: alternating-projections", "applies only with method: minimax")]
    [InlineData("elements: 5\nobjective: {program: a}\nmask: [{azimuth: [40, 50], max: -20}]", "mask: cannot be held")]
    [InlineData("max_sidelobe: -10\nobjective: {program: a}", "max_sidelobe: cannot be held")]
    public void A_job_that_cannot_be_honoured_is_refused(string keys, string cure) => Assert.Contains(cure, Jobs.Refusal(Disc + keys));

    [Theory]
    [InlineData("")]
    [InlineData("vary: {objective.parameters.Gain_2: [7]}")]
    public void Parameters_keep_their_names_and_types_on_their_way_to_a_worker(string study)
    {
        const string Given = """{Gain_2: 7, real: 2.0, text: "007", word: no, flag: true, none: ~, list: [1e-3, null, {A: " b "}]}""";
        const string Sent = """{"Gain_2":7,"real":2.0,"text":"007","word":"no","flag":true,"none":null,"list":[0.001,null,{"A":" b "}]}""";
        var job = Job.Open(Jobs.Parse($"{Disc}elements: 5\nobjective: {{program: a, parameters: {Given}}}\n{study}").Bundle);
        var values = (job.Study?.Jobs[0] ?? job).Values;
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Sent), values["objective"]["parameters"]), values.ToJsonString());
        Assert.Contains("2.0", values["objective"]["parameters"].ToJsonString());
        Assert.Equal(["a"], job.Bundle.Programs);
        Assert.Equal("uniform", (string)values["weights"]);
    }

    [Theory]
    [InlineData("""{"value": NaN}""", "must be finite")]
    [InlineData("""{"value": 1e999}""", "not a finite number")]
    [InlineData("""{"value": "1"}""", "one line such as")]
    [InlineData("""{"value": 1, "value": 2}""", "one line such as")]
    [InlineData("1.5", "one line such as")]
    [InlineData("{}", "one line such as")]
    [InlineData("""{"value": 1, "gradients": []}""", "the key 'gradients'")]
    [InlineData("""{"value": 1, "gradient": [[0, 1]]}""", "1 entries for 2 elements")]
    [InlineData("""{"value": 1, "gradient": [0, 1]}""", "no list of [x, y]")]
    [InlineData("""{"value": 1, "metrics": {"a": "b"}}""", "metrics that are not")]
    public void An_answer_that_could_be_misread_is_a_fault(string answer, string cure)
    {
        var proposal = new Proposal(Layout.Uniform(new Point(0, 0), new Point(1, 0)));
        Assert.Contains(cure, Assert.Throws<ProgramFaultException>(() => ProgramExchange.Read(answer, proposal)).Message);
    }

    [Theory]
    [InlineData("dotnet score.dll", "then = and a command")]
    [InlineData("a=", "then = and a command")]
    [InlineData("a=dotnet x | tee log", "no shell is run")]
    [InlineData("a=dotnet 'x", "not closed")]
    [InlineData("a=dotnet scoer.py", "there is no file 'scoer.py'")]
    [InlineData("a=no-such-program-here", "is no executable file")]
    public void A_wrong_flag_is_refused(string flag, string cure) =>
        Assert.Contains(cure, Assert.Throws<BadInputException>(() => ProgramCommand.Parse(flag)).Message);

    [Fact]
    public void A_commands_words_stay_text_and_its_files_become_full_paths()
    {
        var relative = Path.GetRelativePath(".", Child.Tool);
        var command = ProgramCommand.Parse($"a=dotnet \"{relative}\" '$HOME; b' --level=\"1 2\" '|'");
        Assert.Equal([Child.Tool, "$HOME; b", "--level=1 2", "|"], command.Arguments);
    }
}
