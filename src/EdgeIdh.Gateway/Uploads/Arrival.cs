using EdgeIdh.Messaging.Uploads;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>An upload that is under way. Its progress is the length of its part, which outlasts a kill.</summary>
internal sealed class Arrival(RecordingOffer offer, string partPath) : IDisposable
{
    // A little at a time, so that the store's own commits never wait behind a whole recording.
    private const long FlushEveryBytes = 4 << 20;

    private long _unflushedBytes;

    public RecordingOffer Offer => offer;

    public PieceSeal Seal { get; } = new();

    /// <summary>The timestamp of the chair's last request.</summary>
    public long HeardAt { get; set; }

    /// <summary>Null if the part has gone, as an erasure would have it.</summary>
    public long? ReceivedBytes => new FileInfo(partPath) is { Exists: true } part ? part.Length : null;

    /// <summary>It never makes the file, so that no piece can bring back what has been erased.</summary>
    public void Append(long offset, byte[] bytes)
    {
        using SafeFileHandle part = File.OpenHandle(partPath, FileMode.Open, FileAccess.Write);
        RandomAccess.Write(part, bytes, offset);
        _unflushedBytes += bytes.Length;
        if (_unflushedBytes < FlushEveryBytes)
            return;

        RandomAccess.FlushToDisk(part);
        _unflushedBytes = 0;
    }

    public void Dispose() => Seal.Dispose();
}
