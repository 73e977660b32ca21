namespace EdgeIdh.Chair;

/// <summary>
/// Gives a thread of its own to work that is long, or may hang on a disk, so that it never takes those of the pool,
/// which carry the alarms. A thread lingers for more, since starting one waits until the system has scheduled it.
/// </summary>
internal sealed class OwnThread : TaskScheduler
{
    private const TaskContinuationOptions Options =
        TaskContinuationOptions.HideScheduler | TaskContinuationOptions.RunContinuationsAsynchronously;

    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(30);
    private static readonly OwnThread Scheduler = new();

    private readonly Queue<Task> _waiting = new();
    private int _idleThreads;

    public static Task Run(Action work) => RunAfter(Task.CompletedTask, work);

    public static Task<T> Run<T>(Func<T> work) =>
        Task.CompletedTask.ContinueWith(_ => work(), CancellationToken.None, Options, Scheduler);

    public static Task RunAfter(Task earlier, Action work) =>
        earlier.ContinueWith(_ => work(), CancellationToken.None, Options, Scheduler);

    protected override void QueueTask(Task task)
    {
        lock (_waiting)
        {
            _waiting.Enqueue(task);
            if (_idleThreads >= _waiting.Count)
            {
                Monitor.Pulse(_waiting);
                return;
            }
        }

        new Thread(Work) { IsBackground = true }.Start();
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task>? GetScheduledTasks() => null;

    private void Work()
    {
        while (NextTask() is { } task)
            TryExecuteTask(task);
    }

    /// <returns>Null if none has come for a while.</returns>
    private Task? NextTask()
    {
        lock (_waiting)
        {
            _idleThreads++;
            bool isWoken = true;
            while (_waiting.Count == 0 && isWoken)
                isWoken = Monitor.Wait(_waiting, Linger);
            _idleThreads--;
            return _waiting.TryDequeue(out Task? task) ? task : null;
        }
    }
}
