using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>A channel as its file describes it.</summary>
/// <param name="SamplesPerFrame">Its rate, as a multiple of the file's frame rate.</param>
public sealed record FileChannel(string Name, string Unit, int SamplesPerFrame = 1, Quantisation? Quantisation = null)
{
    /// <summary>The role that the file itself gives it, if its format can.</summary>
    public Role? Role { get; init; }

    /// <summary>True if the file says that another kind of sensor filled that role.</summary>
    public bool StandIn { get; init; }

    /// <summary>It starts with lone values far apart, which no wave does.</summary>
    internal bool IsSparse { get; init; }

    /// <summary>Its own length, where channels may end unevenly. The frames after that are filled with NaN.</summary>
    public long? Samples { get; init; }

    /// <summary>3000 samples to a 30 s frame are 100 Hz, not a rounding error away from it.</summary>
    public double RateHz(double frameRateHz)
    {
        double rateHz = frameRateHz * SamplesPerFrame;
        double roundHz = Math.Round(rateHz, 6);
        return Math.Abs(rateHz - roundHz) < 1e-14 * rateHz ? roundHz : rateHz;
    }
}

/// <summary>
/// A file of signals, streamed in frames: equal spans of time that hold a fixed count of each channel's samples.
/// </summary>
public interface ISignalFile : IDisposable
{
    /// <summary>The format's name, for people.</summary>
    string Format { get; }

    double FrameRateHz { get; }

    IReadOnlyList<FileChannel> Channels { get; }

    /// <summary>What was assumed or passed over. It may grow as the file is read.</summary>
    IReadOnlyList<string> Notes { get; }

    /// <summary>The clock at the first frame, if the file gives it.</summary>
    ClockTime? Start { get; }

    /// <summary>The part of a frame by which the gap just read outlasts its whole frames.</summary>
    double GapFraction => 0;

    /// <summary>The other files that hold its samples.</summary>
    IEnumerable<string> DataPaths => [];

    /// <summary>Gives the next frames, in physical units and NaN where missing; false at the end.</summary>
    /// <param name="channels">
    /// Each channel's samples, valid until the next read; null if these frames are a gap.
    /// </param>
    bool TryRead(out double[][]? channels, out int frames);
}

public enum RowKind
{
    Beats,

    /// <summary>One session's cuff readings.</summary>
    CuffLog,

    /// <summary>Many sessions' cuff readings.</summary>
    CuffTable,
}

/// <summary>A table whose rows come at any spacing. A read gives one row as a frame; there is no frame rate.</summary>
public interface IRowFile : ISignalFile
{
    RowKind Kind { get; }

    /// <summary>The time of the row just read.</summary>
    double TimeS { get; }
}
