using EdgeIdh.Chair.Storage;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Uploads;

/// <summary>
/// Goes through a card with its gateway. The gateway alone says when a recording may go, and is asked anew each time,
/// so neither the chair's clock nor its memory of an earlier answer can cost a recording.
/// </summary>
internal sealed partial class UploadRound(CardSessions card, IUploadLine line, TimeProvider time, ILogger logger)
{
    private readonly PieceSizer _sizer = new();
    private readonly Queue<CardSession> _missing = [];
    private UploadAnswer? _obstacle;
    private RecordingFacts? _facts;
    private long _answeredAt;

    /// <summary>How many finished recordings no gateway is known to have; null until the card has been read.</summary>
    public int? Waiting { get; private set; }

    /// <summary>The timestamp of the gateway's last answer; 0 if it has given none.</summary>
    public long AnsweredAt => Volatile.Read(ref _answeredAt);

    /// <returns>
    /// <see cref="UploadVerdict.Kept"/> if all is settled, or else the answer that stood in the way; null for silence.
    /// </returns>
    /// <exception cref="IOException">The disk failed.</exception>
    public async Task<UploadAnswer?> RunAsync(CancellationToken cancellation)
    {
        List<CardSession> sessions = await OwnThread.Run(card.Finished);
        Waiting = sessions.Count(session => !session.IsKept);

        // All are asked about before any is sent, so that an erasure never waits for an upload.
        _missing.Clear();
        _obstacle = null;
        foreach (CardSession session in sessions)
        {
            var query = new RecordingQuery(session.Id, session.Recording!.Length, HasMessages(session));
            if (await AskAsync(query, cancellation) is not { } answer)
                return null;

            if (answer.Verdict == UploadVerdict.Missing)
                _missing.Enqueue(session);
            else if (!IsSettled(answer))
                _obstacle ??= answer;
            await OwnThread.Run(() => Obey(session, answer.Verdict));
        }

        Waiting = _obstacle is null ? _missing.Count : Waiting;
        return await ReportRemovalsAsync(cancellation) ? await SendMissingAsync(cancellation) : null;
    }

    /// <summary>Ends the round. After <see cref="UploadVerdict.Busy"/>, it goes on from where it stopped.</summary>
    /// <inheritdoc cref="RunAsync"/>
    public async Task<UploadAnswer?> SendMissingAsync(CancellationToken cancellation)
    {
        while (_missing.TryPeek(out CardSession? session))
        {
            UploadAnswer? answer = await SendAsync(session, cancellation);
            if (answer is null or { Verdict: UploadVerdict.Busy })
                return answer;

            // One recording that cannot be read or taken must not strand the rest.
            _missing.Dequeue();
            if (IsSettled(answer))
                Waiting--;
            else
                _obstacle ??= answer;
        }

        return await ReportRemovalsAsync(cancellation) ? _obstacle ?? new UploadAnswer(UploadVerdict.Kept) : null;
    }

    private static bool IsSettled(UploadAnswer answer) =>
        answer.Verdict is UploadVerdict.Kept or UploadVerdict.Release or UploadVerdict.Erase;

    private static bool HasMessages(CardSession session) => session.Delivery != DeliveryState.Unknown;

    private async Task<UploadAnswer?> SendAsync(CardSession session, CancellationToken cancellation)
    {
        UploadAnswer? answer;
        try
        {
            string path = session.Recording!.FullName;
            if (_facts?.Path != path)
                _facts = await OwnThread.Run(() => RecordingFacts.Read(path));

            var upload = new Upload(session.Id, _facts, line, _sizer, time) { Progressed = NoteAnswer };
            answer = await upload.SendAsync(HasMessages(session), cancellation);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            answer = UploadAnswer.Refusal($"The chair cannot read {session.Id}.idh ({error.Message.TrimEnd('.')}).");
        }

        if (answer is null or { Verdict: UploadVerdict.Busy })
            return answer;

        // After a refusal too, since the file may have been misread.
        _facts = null;
        await OwnThread.Run(() => Obey(session, answer.Verdict));
        if (answer.Verdict == UploadVerdict.Kept)
            LogSent(logger, session.Id);
        return answer;
    }

    private void Obey(CardSession session, UploadVerdict verdict)
    {
        if (verdict is UploadVerdict.Kept or UploadVerdict.Missing)
            card.MarkKept(session.Id, isKept: verdict == UploadVerdict.Kept);
        else if (verdict == UploadVerdict.Erase)
            TryRemove(session, RemovalCause.Erased);
        else if (verdict == UploadVerdict.Release && session.Delivery <= DeliveryState.Unknown)
            TryRemove(session with { IsKept = true }, RemovalCause.Released);
    }

    /// <summary>A card that has turned read-only must still send the rest.</summary>
    private void TryRemove(CardSession session, RemovalCause cause)
    {
        try
        {
            card.Remove(session, cause);
            LogRemoved(logger, session.Id, cause);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            LogNotRemoved(logger, session.Id, error.Message);
        }
    }

    /// <returns>False if the gateway fell silent.</returns>
    private async Task<bool> ReportRemovalsAsync(CancellationToken cancellation)
    {
        IReadOnlyList<Removal> removals = await OwnThread.Run(card.Removals.Read);
        foreach (Removal removal in removals.Where(removal => !removal.IsReported))
        {
            var report = new RecordingRemoval(removal.Session, removal.Cause, removal.Time);
            if (await AskAsync(report, cancellation) is not { } answer)
                return false;

            // If the card cannot note it, the gateway is told again and passes over the repeat.
            if (answer.Verdict == UploadVerdict.Noted)
                await OwnThread.Run(() => Disk.Attempt(() => card.Removals.Put(removal with { IsReported = true })));
        }

        return true;
    }

    private async Task<UploadAnswer?> AskAsync(UploadRequest request, CancellationToken cancellation)
    {
        if (!line.HasGateway)
            return null;

        await line.YieldAsync(cancellation);
        UploadAnswer? answer = await line.AskAsync(request, cancellation);
        if (answer is not null)
            NoteAnswer();
        return answer;
    }

    private void NoteAnswer() => Volatile.Write(ref _answeredAt, time.GetTimestamp());

    [LoggerMessage(LogLevel.Information, "The gateway has the recording of session {Session}.")]
    private static partial void LogSent(ILogger logger, string session);

    [LoggerMessage(LogLevel.Information, "Removed session {Session} from the card, at the gateway's word ({Cause}).")]
    private static partial void LogRemoved(ILogger logger, string session, RemovalCause cause);

    [LoggerMessage(LogLevel.Warning, "Session {Session} is to go from the card, and cannot be deleted: {Failure}")]
    private static partial void LogNotRemoved(ILogger logger, string session, string failure);
}
