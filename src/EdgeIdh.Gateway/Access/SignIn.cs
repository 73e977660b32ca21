namespace EdgeIdh.Gateway.Access;

/// <summary>A sign-in as it is kept on disk.</summary>
/// <param name="Id">Its cookie holds this.</param>
/// <param name="Stamp">Of the account as it was then.</param>
/// <param name="ShiftEnds">Null for a viewer, who stays signed in.</param>
internal sealed record SavedSignIn(
    string Id, string User, string Stamp, DateTimeOffset Began, DateTimeOffset? ShiftEnds);

/// <summary>
/// One use of a password, and every tab that shares its cookie. When its shift ends it may still watch, so that no
/// alarm leaves the screen while its user signs in again.
/// </summary>
internal sealed class SignIn(SavedSignIn saved) : IDisposable
{
    public static readonly TimeSpan Shift = TimeSpan.FromHours(12);

    private static readonly TimeSpan WatchesFor = TimeSpan.FromHours(12);

    private readonly CancellationTokenSource _ended = new();
    private int _openRequests;

    public SavedSignIn Saved => saved;

    /// <summary>Cancelled once its user has signed out, or in again.</summary>
    public CancellationToken Ended => _ended.Token;

    public bool IsInUse => _openRequests > 0;

    /// <returns>Null if there is no limit.</returns>
    public TimeSpan? ShiftLeft(DateTimeOffset now) => now > saved.ShiftEnds ? TimeSpan.Zero : saved.ShiftEnds - now;

    /// <summary>Time alone never cuts a stream that is open.</summary>
    public bool HasLapsed(DateTimeOffset now) => now > saved.ShiftEnds + WatchesFor && !IsInUse;

    public void RequestBegan() => Interlocked.Increment(ref _openRequests);

    public void RequestEnded() => Interlocked.Decrement(ref _openRequests);

    /// <summary>
    /// Ends it. A request that is under way may still ask for <see cref="Ended"/>, so the source is only cancelled.
    /// </summary>
    public void Dispose() => _ended.Cancel();
}
