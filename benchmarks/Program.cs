using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ClusterOpt.Benchmarks;

if (args is [LoadCluster.ServeCommand, .. var place])
    return await LoadCluster.ServeAsync(place);
if (args is ["kernels"])
{
    var inProcess = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
    BenchmarkRunner.Run<Kernels>(DefaultConfig.Instance.AddJob(inProcess));
    return 0;
}

using var tool = new InstalledTool();
using var other = new InstalledTool(args is ["release", var program, ..] ? program : null);
var (overheads, quality) = (new Overheads(tool), new Quality(tool));
var benchmarks = new OrderedDictionary<string, Func<IEnumerable<Finding>>>
{
    ["pattern"] = AgainstNumPy.Pattern,
    ["projections"] = () => AgainstNumPy.Projections(tool),
    ["scoring"] = AgainstNumPy.Scoring,
    ["dcsa"] = AgainstNumPy.DcsaStart,
    ["synthesis"] = AgainstNumPy.Synthesis,
    ["imaging"] = AgainstNumPy.ImagingStep,
    ["weights"] = AgainstPrototypes.Weights,
    ["reach"] = AgainstPrototypes.Reach,
    ["coupled"] = AgainstPrototypes.Coupled,
    ["workers"] = overheads.Workers,
    ["actors"] = overheads.Actors,
    ["large"] = overheads.Large,
    ["mimo"] = Overheads.Mimo,
    ["cores"] = ClusterHours.CoresBusy,
    ["proof"] = ClusterHours.ProofCoresBusy,
    ["startup"] = overheads.Startup,
    ["scaling"] = Overheads.Scaling,
    ["throughput"] = ClusterLoad.Throughput,
    ["fan-out"] = ClusterLoad.FanOut,
};
if (args is not (["quality", ..] or ["gains" or "release", _, ..]) && args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine(
        $"Give any of {string.Join(", ", benchmarks.Keys)}; or 'kernels'; or 'gains', a number of seeds and perhaps job names; "
            + "or 'quality' and the starts of job names; or 'release', another build's program and perhaps the starts of job names."
    );
    return 2;
}

Console.WriteLine($"{Environment.ProcessorCount} cores, {Lanes.InstructionSet}, .NET {Environment.Version}\n\n{Finding.Heading}");
var missed = false;
try
{
    var chosen = args.Length > 0 ? args : [.. benchmarks.Keys];
    var findings = args switch
    {
        ["quality", .. var jobs] => quality.Run(jobs),
        ["release", _, .. var jobs] => new AgainstRelease(tool, other).Run(jobs),
        ["gains", var seeds, .. var jobs] => ClusterHours.Gains(int.TryParse(seeds, out var count) && count > 0 ? count : 3, jobs),
        _ => chosen.SelectMany(name => benchmarks[name]()),
    };
    foreach (var finding in findings)
    {
        Console.WriteLine(finding);
        missed |= finding.IsMet == false;
    }
}
catch (OperationFailedException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}
return missed ? 1 : 0;
