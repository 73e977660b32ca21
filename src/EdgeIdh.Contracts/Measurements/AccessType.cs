namespace EdgeIdh.Contracts.Measurements;

/// <summary>How the patient's blood reaches the machine.</summary>
public enum AccessType
{
    /// <summary>Nobody has said.</summary>
    Unknown,
    Fistula,
    Graft,

    /// <summary>Its line pressure does not follow arterial pressure, so the cuff method cannot run.</summary>
    Catheter,
}
