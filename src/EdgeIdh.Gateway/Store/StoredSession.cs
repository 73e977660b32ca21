using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <summary>A row of <c>sessions</c>.</summary>
internal sealed record StoredSession(long Id, ChairId Chair, string Session)
{
    /// <summary>Longer than any session, so a chair that is silent for this long is not coming back to it.</summary>
    public static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(8);

    /// <summary>By the chair's clock.</summary>
    public required DateTimeOffset Started { get; init; }

    public required DateTimeOffset? Ended { get; init; }

    /// <summary>Who ended it at the station, until its chair's own end is stored.</summary>
    public required string? EndedBy { get; init; }

    /// <summary>When its newest message came, by the gateway's clock.</summary>
    public required DateTimeOffset Received { get; init; }

    public required double DurationS { get; init; }

    public required string? PatientCode { get; init; }

    public required string? Access { get; init; }

    public required string? SourceKind { get; init; }

    /// <summary>The highest number that is stored with none missing before it.</summary>
    public required long StoredSeq { get; init; }

    /// <summary>The highest number of all.</summary>
    public required long LastSeq { get; init; }

    /// <summary>How many numbers stand for a message that the chair no longer had.</summary>
    public required long Lost { get; init; }

    /// <summary>How many messages came under a number that other content had taken.</summary>
    public required long Conflicts { get; init; }

    /// <summary>It rises whenever anything changes that its summary rests on.</summary>
    public required long Revision { get; init; }

    /// <summary>It has ended, and its chair has nothing more to send.</summary>
    public bool IsDelivered => Ended is not null && EndedBy is null && StoredSeq == LastSeq;

    public bool IsComplete => IsDelivered && Lost == 0 && Conflicts == 0;

    /// <summary>A chair's clock may have been ahead, and nothing starts after it is received.</summary>
    public DateTimeOffset PlausibleStart => Started < Received ? Started : Received;

    public bool IsAbandonedAt(DateTimeOffset now) => Received < now - AbandonedAfter;

    public bool IsOverAt(DateTimeOffset now) => Ended is not null || IsAbandonedAt(now);
}
