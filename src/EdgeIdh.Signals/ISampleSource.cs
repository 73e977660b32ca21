namespace EdgeIdh.Signals;

/// <summary>Where samples come from: a converter, the simulator or a file.</summary>
public interface ISampleSource : IDisposable
{
    SignalLayout Layout { get; }

    /// <summary>Gives the next samples or gap; false at the end. With none ready, the block is empty.</summary>
    bool TryRead(out SampleBlock block);

    /// <summary>The first samples will be thrown away, so a source that has to make them may give gaps instead.</summary>
    void WillDiscard(long samples)
    {
    }
}
