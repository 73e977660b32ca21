namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Something of the gateway's own to store. No chair will send it again, so it waits for a store that is down.
/// </summary>
internal interface INote
{
    void Store(Connection db);
}
