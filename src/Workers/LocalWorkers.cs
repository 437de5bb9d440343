using ClusterOpt.Workers.Programs;

namespace ClusterOpt.Workers;

/// <summary>Workers in the dispatcher's own process.</summary>
internal static class LocalWorkers
{
    public static Action<ActorSystem, IActorRef> Of(int threads, OpenSearch open, ProgramLauncher? programs = null) =>
        (system, dispatcher) =>
            system.ActorOf(WorkerPool.Props(Node.Describe(threads), new StageCache(open), new CoordinatorLink(() => dispatcher), programs));
}
