using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Lets a nurse give a patient their own limit, access and target weight.</summary>
internal sealed class OwnSettings(HistoryCourier courier, StoreClock clock, TimeProvider time)
{
    /// <summary>Call it in a transaction.</summary>
    /// <returns>False if they were so already.</returns>
    public bool Restate(Connection db, Patient patient, PatientSettings settings, string by)
    {
        if (PatientTable.Standing(db, patient)?.Settings == settings)
            return false;

        PatientTable.Add(db, patient, settings, by, time.GetUtcNow(), clock.Skew(db));

        // They may be in a chair now.
        courier.Nudge(patient);
        return true;
    }
}
