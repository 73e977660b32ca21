namespace EdgeIdh.Hardware.Panel;

public enum Urgency
{
    Low,
    Medium,
    High,
}

/// <summary>How an urgency looks and sounds, within the ranges that are usually quoted from IEC 60601-1-8.</summary>
/// <param name="FlashMs">The lamp's period, of which it is lit for half; null for steady.</param>
/// <param name="PulsesAtMs">When each pulse of a burst starts.</param>
internal sealed record AlarmPattern(int? FlashMs, int PulseMs, int[] PulsesAtMs, int RepeatMs)
{
    private static readonly AlarmPattern Low = new(null, 200, [0, 400], 30_000);
    private static readonly AlarmPattern Medium = new(1600, 200, [0, 400, 800], 20_000);
    private static readonly AlarmPattern High =
        new(500, 150, [0, 250, 500, 1000, 1250, 2000, 2250, 2500, 3000, 3250], 8000);

    public static AlarmPattern Of(Urgency urgency) => urgency switch
    {
        Urgency.High => High,
        Urgency.Medium => Medium,
        _ => Low,
    };

    public bool IsLit(double elapsedMs) => FlashMs is not { } periodMs || elapsedMs % periodMs < periodMs / 2;

    public bool IsSounding(double elapsedMs)
    {
        foreach (int atMs in PulsesAtMs)
        {
            double intoMs = elapsedMs % RepeatMs - atMs;
            if (intoMs >= 0 && intoMs < PulseMs)
                return true;
        }

        return false;
    }
}
