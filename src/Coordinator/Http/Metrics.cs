using ClusterOpt.Coordinator.Dispatch;

namespace ClusterOpt.Coordinator.Http;

/// <summary>The coordinator's state in Prometheus's text format. Counters restart with each term.</summary>
internal static class Metrics
{
    public static async Task<byte[]> ExportAsync((Dispatcher.Load Load, RunStatus[] Runs)? term)
    {
        var registry = Prometheus.Metrics.NewCustomRegistry();
        var metrics = Prometheus.Metrics.WithCustomRegistry(registry);
        metrics.CreateGauge("clusteropt_active", "1 while this coordinator holds the database, 0 on standby.").Set(term is null ? 0 : 1);
        metrics.CreateGauge("process_resident_memory_bytes", "The coordinator's working set.").Set(Environment.WorkingSet);
        metrics
            .CreateCounter("process_cpu_seconds_total", "The coordinator's processor time.")
            .IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
        if (term is var (load, runs))
        {
            metrics.CreateGauge("clusteropt_workers", "Worker processes.").Set(load.Workers);
            metrics.CreateGauge("clusteropt_threads", "Worker threads.").Set(load.Threads);
            metrics.CreateGauge("clusteropt_busy_threads", "Worker threads that hold a batch.").Set(load.BusyThreads);
            metrics.CreateCounter("clusteropt_units_lent_total", "Units handed to workers.").IncTo(load.UnitsLent);
            metrics.CreateCounter("clusteropt_units_lost_total", "Units taken back from lost workers.").IncTo(load.UnitsLost);
            metrics
                .CreateCounter("clusteropt_units_done_total", "Units in the journal, over all runs.")
                .IncTo(runs.Sum(run => run.UnitsDone));
            var byState = metrics.CreateGauge("clusteropt_runs", "Runs by state.", "state");
            foreach (var phase in Enum.GetValues<RunPhase>())
                byState.WithLabels(phase.ToString().ToLowerInvariant()).Set(runs.Count(run => run.Phase == phase));
        }
        using var text = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(text);
        return text.ToArray();
    }
}
