using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Lets a nurse enter or correct the weights and fluid of a session that its chair has closed.</summary>
internal sealed class Treatments(Hl7Feeder hospital, TimeProvider time)
{
    /// <summary>Call it in a transaction. Sending the same again changes nothing.</summary>
    /// <exception cref="NotFoundException">There is no such session.</exception>
    /// <exception cref="ConflictException">It is still open.</exception>
    public Treatment Amend(Connection db, ChairId chair, string session, Treatment treatment, string by)
    {
        StoredSession stored = SessionTable.FindAndLock(db, chair, session)
            ?? throw new NotFoundException("such session");
        DateTimeOffset now = time.GetUtcNow();
        if (!stored.IsOverAt(now))
        {
            throw new ConflictException(
                "The session is still open, so its chair must be told. Send it the command correct_treatment.");
        }

        if (treatment != StoredTreatment.Of(db, stored.Id).Entered)
        {
            TreatmentTable.Add(db, stored.Id, treatment, by, now);
            hospital.Reconcile(db, stored.Id);
        }

        return treatment;
    }
}
