using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Hears from the store's writer, on its thread, what the store holds for good.</summary>
internal interface IStoreListener
{
    /// <summary>Called once for each chair that the store knew when the gateway started.</summary>
    /// <param name="info">Its last <c>info</c>, which may be of any age.</param>
    void ChairRemembered(ChairId chair, ReceivedMessage info);

    /// <param name="seq">The highest that is committed with none missing before it.</param>
    /// <param name="isAwaited">The chair is waiting to hear so: it repeated itself, or the session has ended.</param>
    void SessionStored(ChairId chair, string session, long seq, bool isAwaited);
}
