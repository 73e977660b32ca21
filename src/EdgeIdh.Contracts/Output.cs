namespace EdgeIdh.Contracts;

/// <summary>Something that the monitor says. Unknown numbers are NaN.</summary>
/// <param name="TimeS">Seconds from the session's first sample.</param>
public abstract record Output(double TimeS)
{
    /// <summary>Its columns, by their published names.</summary>
    public abstract Field[] Fields();
}
