using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// Keeps the open session's position in a file of one sector. Overwriting that works on a full disk, and cannot be torn.
/// </summary>
internal sealed class Bookmark
{
    private const int SectorBytes = 512;

    private static readonly SessionPosition NoSession = new();

    private readonly Lock _lock = new();
    private readonly string _path;
    private volatile string? _session;

    /// <exception cref="BadInputException">It is of a newer version.</exception>
    public Bookmark(string path)
    {
        _path = path;
        SessionPosition? position = StateFile.Read(path, StateJson.Default.SessionPosition);
        if (position?.Session is { } session && ChairId.IsName(session))
        {
            Found = position;
            _session = session;
        }
        else
        {
            // Takes the sector now, while there may be room.
            TryWrite(NoSession, sync: false);
        }
    }

    /// <summary>Where the chair that last ran here left an open session.</summary>
    public SessionPosition? Found { get; }

    /// <summary>The session that is open now, as far as the disk has been told.</summary>
    public string? Session => _session;

    /// <exception cref="IOException">The disk failed.</exception>
    public void Move(SessionPosition position, bool sync)
    {
        lock (_lock)
        {
            bool isAnotherSession = position.Session != _session;
            _session = position.Session;
            Write(position, sync || isAnotherSession);
        }
    }

    /// <summary>Notes that a session is no longer open, unless a later one has taken its place.</summary>
    /// <returns>False if the disk failed.</returns>
    public bool TryClose(string session)
    {
        lock (_lock)
        {
            if (_session is not null && _session != session)
                return true;

            _session = null;
            return TryWrite(NoSession, sync: true);
        }
    }

    private bool TryWrite(SessionPosition position, bool sync)
    {
        try
        {
            Write(position, sync);
            return true;
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            return false;
        }
    }

    private void Write(SessionPosition position, bool sync)
    {
        byte[] sector = new byte[SectorBytes];
        Array.Fill(sector, (byte)' ');
        sector[^1] = (byte)'\n';
        JsonSerializer.SerializeToUtf8Bytes(position, StateJson.Default.SessionPosition).CopyTo(sector, 0);

        using SafeFileHandle file =
            File.OpenHandle(_path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, sector, 0);
        if (sync)
            RandomAccess.FlushToDisk(file);
    }
}
