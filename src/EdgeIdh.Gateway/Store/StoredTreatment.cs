using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Store;

/// <summary>All that the store has of a session's weights and fluid.</summary>
/// <param name="Statements">The nurses', oldest first: the chair's events, and then the amendments.</param>
/// <param name="Account">The machine's, if it gave one.</param>
internal sealed record StoredTreatment(IReadOnlyList<StoredEvent> Statements, StoredEvent? Account)
{
    public Treatment Entered => Statements.Count == 0 ? Treatment.None : ValuesOf(Statements[^1].Event);

    public MachineAccounted? Machine => Account?.Event as MachineAccounted;

    /// <summary>The nurses' and the machine's together.</summary>
    public Treatment Standing => Machine?.Complete(Entered) ?? Entered;

    public static StoredTreatment Of(Connection db, long sessionId)
    {
        IEnumerable<StoredEvent> stated = MessageTable.Events(db, sessionId, "treatment")
            .Where(each => each.Event is TreatmentStated);
        StoredEvent? account = MessageTable.Events(db, sessionId, "machine")
            .FindLast(each => each.Event is MachineAccounted);
        return new StoredTreatment([.. stated, .. TreatmentTable.Amendments(db, sessionId)], account);
    }

    /// <summary>What one event says by itself.</summary>
    public static Treatment ValuesOf(SessionEvent happened) => happened switch
    {
        TreatmentStated stated => stated.ToTreatment(),
        MachineAccounted account => account.Complete(Treatment.None),
        _ => Treatment.None,
    };
}
