using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A stored session as the FHIR bundle that <c>export</c> would write.</summary>
internal static class StoredBundle
{
    public static byte[] Write(Connection db, StoredSession session)
    {
        ChairId chair = session.Chair;
        var record = new ClinicalRecord(ClinicalRecord.KeyOf(chair.Unit, chair.Chair, session.Session))
        {
            Unit = chair.Unit,
            Chair = chair.Chair,
            IsSimulated = !SourceKinds.IsReal(session.SourceKind),
        };
        foreach (StoredMessage message in MessageTable.All(db, session.Id))
        {
            if (message.Decode() is not { } decoded)
                continue;
            if (decoded.Event is { } happened)
                record.Add(happened, decoded.Time);
            else
                record.AddFeatures(message.Fields(), decoded.Time);
        }

        foreach (StoredEvent amendment in TreatmentTable.Amendments(db, session.Id))
            record.Add(amendment.Event, amendment.Time);

        // The store's word outranks the events'.
        record.PatientCode = session.PatientCode;
        using var bundle = new MemoryStream();
        FhirBundle.Write(bundle, record, session.Started);
        return bundle.ToArray();
    }
}
