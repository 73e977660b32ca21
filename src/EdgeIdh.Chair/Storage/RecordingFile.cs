namespace EdgeIdh.Chair.Storage;

/// <summary>
/// The end of a recording, on a disk that may fail and come back. Bytes wait in memory until it has them.
/// </summary>
/// <param name="soundBytes">The length that is to be kept of a file that is already there.</param>
internal sealed class RecordingFile(Func<Stream> open, long soundBytes) : IDisposable
{
    private readonly Queue<byte[]> _waiting = new();
    private Stream? _file;
    private long _waitingBytes;

    /// <summary>Any thread may read it.</summary>
    public long WaitingBytes => Volatile.Read(ref _waitingBytes);

    public void Add(byte[] bytes)
    {
        _waiting.Enqueue(bytes);
        Interlocked.Add(ref _waitingBytes, bytes.Length);
    }

    /// <summary>Returns once all that was added would outlast a power cut.</summary>
    public void Sync()
    {
        try
        {
            if (_file is null)
            {
                // After a failed write or sync, nothing since the last good one can be trusted to be there.
                _file = open();
                _file.SetLength(soundBytes);
                _file.Position = soundBytes;
            }

            while (_waiting.Count > 0)
                SyncSome(_file);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    // In parts, so that a little free space is of use even after a long failure.
    private void SyncSome(Stream file)
    {
        const int MostPieces = 256;

        byte[][] pieces = [.. _waiting.Take(MostPieces)];
        foreach (byte[] piece in pieces)
            file.Write(piece);
        (file as FileStream)?.Flush(flushToDisk: true);
        foreach (byte[] piece in pieces)
        {
            _waiting.Dequeue();
            soundBytes += piece.Length;
            Interlocked.Add(ref _waitingBytes, -piece.Length);
        }
    }
}
