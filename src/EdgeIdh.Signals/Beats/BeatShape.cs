using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>How waves are found and measured in one kind of signal: a pulse, or an ECG.</summary>
internal abstract class BeatShape(Trace trace)
{
    public Trace Trace { get; } = trace;

    /// <summary>The stretch around the mark over which beats are compared.</summary>
    public abstract (double BeforeS, double AfterS) Window { get; }

    /// <summary>A series that peaks at each wave. Called for each run of indices in turn; may read 0.1 s on.</summary>
    public abstract void Activity(long first, Span<double> activity);

    /// <summary>Measures the wave at a peak of the activity; null if it is not whole. May read 0.4 s on.</summary>
    public abstract Candidate? Measure(long index, double activity);

    /// <summary>The form by which a beat is compared with others, from <paramref name="first"/> on.</summary>
    public abstract void Outline(double first, Span<double> outline);

    public virtual PulseSize Size(in Candidate wave, Candidate? previous) =>
        new(wave.Height, Foot: double.NaN, Mean: double.NaN);

    /// <summary>True for a wave that repeats itself as a beat does, but that no heart made.</summary>
    public virtual bool IsArtificial(in Candidate wave, double interval) => false;
}
