namespace EdgeIdh.Chair.Storage;

/// <summary>How far the open session had gone at one moment.</summary>
/// <param name="Session">Null when none is open.</param>
/// <param name="Seq">The highest that may have been published.</param>
/// <param name="TimeS">The session's clock. It is ahead of what was published while a gap is still to be given.</param>
/// <param name="Exact">A replay of the recording by the same software gives what was published.</param>
/// <param name="UptimeS">The computer's, since the boot that <paramref name="BootId"/> names.</param>
/// <param name="Time">The wall clock, if it could be trusted.</param>
internal sealed record SessionPosition(
    string? Session = null,
    long Seq = 0,
    double PublishedUntilS = 0,
    double TimeS = 0,
    bool Exact = true,
    string? Software = null,
    string? BootId = null,
    double UptimeS = 0,
    DateTimeOffset? Time = null) : StoredState;
