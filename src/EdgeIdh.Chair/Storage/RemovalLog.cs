using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Chair.Storage;

/// <param name="Time">By the chair's clock.</param>
/// <param name="WasKept">A gateway had said that it has the recording.</param>
/// <param name="IsReported">A gateway has this removal on record.</param>
internal sealed record Removal(string Session, RemovalCause Cause, DateTimeOffset Time, bool WasKept, bool IsReported);

internal sealed record SavedRemovals(IReadOnlyList<Removal> Removals) : StoredState;

/// <summary>The recordings that a chair has deleted, and why. It is seldom read, so none stays in memory.</summary>
internal sealed class RemovalLog(string path)
{
    // About a year of a chair's sessions. Those that no gateway has on record are all kept.
    private const int MostReported = 1000;

    private readonly Lock _lock = new();

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Removal> Read() => StateFile.Read(path, StateJson.Default.SavedRemovals)?.Removals ?? [];

    /// <summary>Adds a removal, in place of any earlier word on the same session.</summary>
    /// <exception cref="IOException">The disk failed.</exception>
    public void Put(Removal removal)
    {
        lock (_lock)
        {
            Removal[] all = [.. Read().Where(each => each.Session != removal.Session), removal];
            IEnumerable<Removal> forgotten = all.Where(each => each.IsReported).SkipLast(MostReported);
            StateFile.Replace(path, new SavedRemovals([.. all.Except(forgotten)]), StateJson.Default.SavedRemovals);
        }
    }
}
