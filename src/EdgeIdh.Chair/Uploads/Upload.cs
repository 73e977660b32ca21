using EdgeIdh.Messaging.Uploads;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Chair.Uploads;

/// <summary>Sends one recording, from wherever the gateway's part of it ends.</summary>
internal sealed class Upload(
    string session, RecordingFacts facts, IUploadLine line, PieceSizer sizer, TimeProvider time)
{
    private static readonly UploadAnswer Senseless = UploadAnswer.Refusal("The gateway's answer made no sense.");

    /// <summary>Called whenever the gateway has answered the offer or a piece.</summary>
    public Action? Progressed { get; init; }

    /// <returns>The gateway's last word, or null if it fell silent.</returns>
    /// <exception cref="IOException">The disk failed.</exception>
    public async Task<UploadAnswer?> SendAsync(bool hasMessages, CancellationToken cancellation)
    {
        using var seal = new PieceSeal();
        var offer = new RecordingOffer(session, facts.Bytes, facts.Sha256, seal.PublicKey, facts.Origin, hasMessages);
        UploadAnswer? answer = await line.AskAsync(offer, cancellation);
        if (answer is not null)
            Progressed?.Invoke();
        if (answer?.Verdict != UploadVerdict.Send)
            return answer;
        if (answer is not { Gateway: { } gateway, Key: { } key } || !seal.TryAgreeWith(key))
            return Senseless;

        using SafeFileHandle file = await OwnThread.Run(() => File.OpenHandle(facts.Path));
        byte[] buffer = new byte[RecordingPiece.LargestBytes];
        sizer.Begin();
        while (answer?.Verdict == UploadVerdict.Send)
        {
            if (answer.Offset is not { } offset || offset < 0 || offset >= facts.Bytes)
                return Senseless;

            int wanted = sizer.NextBytes(line.LargestPacketBytes);
            int read = await OwnThread.Run(() => RandomAccess.Read(file, buffer.AsSpan(0, wanted), offset));
            var piece = new RecordingPiece(session, gateway, offset, seal.Seal(buffer.AsSpan(0, read), offset));
            answer = await SendPieceAsync(piece, cancellation);
        }

        return answer;
    }

    private async Task<UploadAnswer?> SendPieceAsync(RecordingPiece piece, CancellationToken cancellation)
    {
        await line.YieldAsync(cancellation);
        long sentAt = time.GetTimestamp();
        UploadAnswer? answer = await line.AskAsync(piece, cancellation);
        if (answer is null)
        {
            sizer.NoteLost();
            return null;
        }

        sizer.NoteAnswered(time.GetElapsedTime(sentAt));
        Progressed?.Invoke();
        return answer;
    }
}
