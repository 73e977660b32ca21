namespace EdgeIdh.Monitoring.Safety.Gauges;

internal enum PressureKind
{
    /// <summary>From values that a monitor has worked out.</summary>
    Systolic,

    /// <summary>From an arterial wave's peaks.</summary>
    Beats,

    /// <summary>The same, where the pulse has narrowed round a mean that has held.</summary>
    DampedBeats,

    /// <summary>An arterial wave that has sunk and lost its pulse.</summary>
    Pulseless,
}

/// <param name="TimeS">When it was last measured; for a pulseless wave, when that sank.</param>
internal readonly record struct PressureLevel(double MmHg, double TimeS, PressureKind Kind);

/// <summary>Reads a patient's present systolic pressure from one channel. It needs no beat detector.</summary>
internal interface IPressureGauge
{
    /// <summary>As of the latest tick; null if it is unknown.</summary>
    PressureLevel? Level { get; }

    /// <summary>
    /// True while the channel shows what no patient's pressure is in mmHg: a zeroing, a flush, or another unit.
    /// </summary>
    bool IsImplausible { get; }

    void Push(ReadOnlySpan<double> samples);

    void Tick(double timeS);
}
