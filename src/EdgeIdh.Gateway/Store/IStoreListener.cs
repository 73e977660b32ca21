using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <summary>Hears from the store's writer, on its thread, what the store holds for good.</summary>
internal interface IStoreListener
{
    /// <summary>Called once, with the chairs that the store knew when the gateway started.</summary>
    void ChairsRemembered(IReadOnlyList<ChairNote> chairs);

    /// <param name="seq">The highest that is committed with none missing before it.</param>
    /// <param name="isAwaited">The chair is waiting to hear so: it repeated itself, or the session has ended.</param>
    void SessionStored(ChairId chair, string session, long seq, bool isAwaited);
}
