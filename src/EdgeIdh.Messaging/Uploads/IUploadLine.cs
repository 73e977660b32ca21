namespace EdgeIdh.Messaging.Uploads;

/// <summary>A chair's way to ask its gateway about recordings, one request at a time.</summary>
public interface IUploadLine
{
    /// <summary>A gateway has come into reach, or may have changed its mind. A handler must not wait.</summary>
    event Action? RecheckWanted;

    /// <summary>A gateway has been heard since the chair last connected.</summary>
    bool HasGateway { get; }

    /// <summary>The most that the broker takes in one packet.</summary>
    long LargestPacketBytes { get; }

    /// <summary>Waits until the chair has nothing more pressing to send, or for a second at most.</summary>
    Task YieldAsync(CancellationToken cancellation);

    /// <returns>Null if no answer came.</returns>
    Task<UploadAnswer?> AskAsync(UploadRequest request, CancellationToken cancellation);
}
