using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Finds the codes that a mistyped one may have been meant as.</summary>
internal static class AlikeCodes
{
    private const int Most = 5;

    /// <summary>The unit's codes that differ from the patient's at most in case, spaces and punctuation.</summary>
    public static List<string> Of(Connection db, Patient patient)
    {
        Sql isAlike = $"unit = {patient.Unit} and {Likeness($"patient_code")} = {Likeness($"{patient.Code}")}";
        return db.Query(
            $"""
            select patient_code from sessions where {isAlike}
            union select patient_code from imported_sessions where {isAlike}
            union select patient_code from patient_settings where {isAlike}
            order by patient_code limit {Most}
            """,
            row => row.Text("patient_code"));
    }

    // The index sessions_by_likeness is on this very expression.
    private static Sql Likeness(Sql code) =>
        $"lower(replace(replace(replace(replace({code}, '-', ''), '_', ''), '.', ''), ' ', ''))";
}
