namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Keeps other tables in step with what is stored. It is called inside the transaction, and must not throw.
/// </summary>
internal interface IStoreFollower
{
    /// <param name="events">Those that are new to the store. They may come in any order.</param>
    void EventsStored(Connection db, StoredSession session, IReadOnlyList<StoredEvent> events);
}
