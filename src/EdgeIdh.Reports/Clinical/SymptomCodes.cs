using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Reports.Clinical;

public static class SymptomCodes
{
    /// <summary>LOINC's code for the question, to which a symptom is the answer.</summary>
    public const string Loinc = "75325-1";

    /// <returns>Its concept in SNOMED CT, or null for "other".</returns>
    public static (string Code, string Display)? Snomed(this Symptom symptom) => symptom switch
    {
        Symptom.Cramp => ("55300003", "Muscle cramp"),
        Symptom.Nausea => ("422587007", "Nausea"),
        Symptom.Vomiting => ("422400008", "Vomiting"),
        Symptom.Dizziness => ("404640003", "Dizziness"),
        Symptom.Fainting => ("271594007", "Syncope"),
        Symptom.Headache => ("25064002", "Headache"),
        Symptom.ChestPain => ("29857009", "Chest pain"),
        Symptom.Breathless => ("267036007", "Dyspnea"),
        _ => null,
    };
}
