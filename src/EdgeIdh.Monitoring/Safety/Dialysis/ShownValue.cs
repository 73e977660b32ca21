namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>One of a machine's measurements. It can go stale alone, as when its sensor is turned off.</summary>
internal sealed class ShownValue
{
    private readonly ReportPace _pace = new();
    private double? _value;

    public double? At(double timeS) => _pace.IsOverdueAt(timeS) ? null : _value;

    /// <param name="value">Null if this report does not have it.</param>
    public void Hear(double? value, double timeS)
    {
        if (value is null)
            return;

        _value = value;
        _pace.Hear(timeS);
    }
}
