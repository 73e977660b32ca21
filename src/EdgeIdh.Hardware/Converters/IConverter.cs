namespace EdgeIdh.Hardware.Converters;

/// <summary>What one input's codes mean at the converter's terminal. The extreme codes are its rails.</summary>
internal sealed record CodeScale(double VoltsPerCode, double VoltsAtZero, double LowestCode, double HighestCode);

/// <summary>Takes a converter's scans in order.</summary>
internal interface IScanSink
{
    /// <summary>One code for each input; NaN for one that is missing.</summary>
    void Add(ReadOnlySpan<double> codes);

    void Skip(long lostScans);
}

/// <summary>
/// An ADC's driver. Making one checks that the device is there; after that, a failure is mended by starting again.
/// </summary>
internal interface IConverter : IDisposable
{
    /// <summary>The product, and whatever else it says of itself.</summary>
    string Identity { get; }

    /// <summary>The rate that the device can really be set to, nearest to the one asked for.</summary>
    double RateHz { get; }

    IReadOnlyList<CodeScale> Scales { get; }

    TimeSpan PollEvery => TimeSpan.FromMilliseconds(50);

    /// <summary>What a technician should put right, though it works.</summary>
    string? Caution => null;

    /// <summary>Null for a converter with a clock of its own.</summary>
    ReadTiming? Timing => null;

    /// <summary>What is printed beside a channel's terminal, where that is not its number.</summary>
    string? LabelOf(int channel) => null;

    /// <summary>Starts a scan from now, whatever state the device is in.</summary>
    void Start();

    /// <summary>Gives the sink what is ready, without waiting for more.</summary>
    /// <returns>How many more scans have been taken and are held back; null if that is not known.</returns>
    /// <exception cref="IOException">The scan is broken, and must be started again.</exception>
    long? Drain(IScanSink sink);

    void Stop();
}
