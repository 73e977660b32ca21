namespace EdgeIdh.Chair;

/// <summary>For work that is long, or may hang on a disk. It must not take the pool's threads, which carry the alarms.</summary>
internal static class OwnThread
{
    public static Task Run(Action work) => RunAfter(Task.CompletedTask, work);

    public static Task RunAfter(Task earlier, Action work) =>
        earlier.ContinueWith(_ => work(), CancellationToken.None, TaskContinuationOptions.LongRunning, TaskScheduler.Default);
}
