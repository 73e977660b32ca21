using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Chair.Storage;

/// <summary>How far the open session had gone at one moment.</summary>
/// <param name="Session">Null when none is open.</param>
/// <param name="Seq">The highest that may have been published.</param>
/// <param name="TimeS">The session's clock at that moment. It is ahead of what was published while a gap is still to be given.</param>
/// <param name="Exact">The recording has every sample, so a replay by the same software gives what was published.</param>
/// <param name="Time">The wall clock, if it could be trusted.</param>
internal sealed record Place(
    string? Session, long Seq = 0, double PublishedUntilS = 0, double TimeS = 0, bool Exact = true, string? Software = null,
    string? BootId = null, double UptimeS = 0, DateTimeOffset? Time = null)
{
    public const int CurrentVersion = 1;

    [JsonPropertyOrder(-1)]
    public int Version { get; init; } = CurrentVersion;
}

/// <summary>Keeps the <see cref="Place"/> in a file of one sector. Overwriting that works on a full disk, and cannot be torn.</summary>
internal sealed class Bookmark
{
    private const int SectorBytes = 512;

    private readonly Lock _lock = new();
    private readonly string _path;
    private string? _session;

    /// <exception cref="BadInputException">It is of a newer version.</exception>
    public Bookmark(string path)
    {
        _path = path;
        Place? place = Read(path);
        if (place?.Version > Place.CurrentVersion)
            throw new BadInputException($"{path}: it is of version {place.Version}, and this EdgeIdh reads up to {Place.CurrentVersion}. Update EdgeIdh.");

        Found = place?.Session is { } session && ChairId.IsName(session) ? place : null;
        _session = Found?.Session;
        if (Found is null)
            Write(new Place(null), sync: false);
    }

    /// <summary>Where the chair that last ran here left an open session.</summary>
    public Place? Found { get; }

    public void Move(Place place, bool sync)
    {
        lock (_lock)
        {
            Write(place, sync || place.Session != _session);
            _session = place.Session;
        }
    }

    public void Close(string session)
    {
        lock (_lock)
        {
            if (_session == session)
                Move(new Place(null), sync: true);
        }
    }

    private static Place? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize(File.ReadAllBytes(path), BookmarkJson.Default.Place);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    private void Write(Place place, bool sync)
    {
        byte[] sector = [.. Enumerable.Repeat((byte)' ', SectorBytes - 1), (byte)'\n'];
        JsonSerializer.SerializeToUtf8Bytes(place, BookmarkJson.Default.Place).CopyTo(sector, 0);
        try
        {
            using SafeFileHandle file = File.OpenHandle(_path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            RandomAccess.Write(file, sector, 0);
            if (sync)
                RandomAccess.FlushToDisk(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A disk that refuses this refuses the recording too, and that is what is reported.
        }
    }
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(Place))]
internal sealed partial class BookmarkJson : JsonSerializerContext;
