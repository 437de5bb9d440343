namespace ClusterOpt.Benchmarks;

/// <summary>Runs the papers' problems in jobs/ at default effort. Each file's first line names its figure and the value to reach.</summary>
internal sealed class Quality(InstalledTool tool)
{
    public IEnumerable<Finding> Run(string[] prefixes) => InstalledTool.JobNames(prefixes).Select(Measure);

    private Finding Measure(string name)
    {
        var job = InstalledTool.JobText(name);
        if (job.Split('\n')[0].Trim().Split(' ') is not ["#", var metric, var relation and ("<=" or ">="), var text])
            throw new OperationFailedException($"{name}.yaml must begin with a line such as '# peak_sidelobe_db <= -19'");
        var target = double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        var (run, metrics) = tool.Run(job, Environment.ProcessorCount);
        return new Finding(
            $"{name}: `{metric}`",
            $"{run.Seconds:0} s, {run.ProcessorSeconds:0} processor-s, {run.PeakMegabytes:0} MB",
            (double?)metrics[metric] ?? double.NaN,
            ""
        )
        {
            AtMost = relation == "<=" ? target : null,
            AtLeast = relation == ">=" ? target : null,
        };
    }
}
