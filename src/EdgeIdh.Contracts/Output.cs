using System.Text.Json.Serialization;

namespace EdgeIdh.Contracts;

/// <summary>Something that the monitor says.</summary>
/// <param name="TimeS">Seconds from the session's first sample.</param>
public abstract record Output([property: JsonPropertyOrder(-1)] double TimeS)
{
    /// <summary>Its columns, by their published names.</summary>
    public abstract Field[] Fields();
}
