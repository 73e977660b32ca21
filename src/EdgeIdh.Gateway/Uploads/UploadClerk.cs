using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>Answers chairs' requests, and keeps the uploads that are under way. For one thread.</summary>
internal sealed class UploadClerk(RecordingArchive archive, RecordingSpace space, TimeProvider time) : IDisposable
{
    // Each has one piece under way, so this bounds what an alarm can find ahead of it on the way from the broker.
    private const int MostAtOnce = 8;

    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromSeconds(15);
    private static readonly UploadAnswer NoRoom = UploadAnswer.Refusal("The gateway's disk has no room for them.");

    private readonly string _id = ChairLink.NewId();
    private readonly Dictionary<ChairId, Arrival> _arrivals = [];

    /// <returns>Null for a piece that is meant for another gateway, or an earlier run of this one.</returns>
    public UploadAnswer? Serve(ChairId chair, UploadRequest request)
    {
        UploadAnswer? answer;
        try
        {
            answer = request.Fault() is { } fault ? UploadAnswer.Refusal(fault) : ServeSound(chair, request);
        }
        catch (Exception error) when (error is StoreDownException || Disk.HasFailed(error))
        {
            string cause = error.Message.TrimEnd('.');
            answer = UploadAnswer.Refusal($"The gateway's store or disk has failed ({cause}).");
        }

        return answer is null ? null : answer with { Number = request.Number };
    }

    public void Dispose()
    {
        foreach (ChairId chair in _arrivals.Keys)
            End(chair);
    }

    private UploadAnswer? ServeSound(ChairId chair, UploadRequest request) => request switch
    {
        RecordingQuery query => new UploadAnswer(archive.Judge(chair, query)),
        RecordingOffer offer => Begin(chair, offer),
        RecordingPiece piece when piece.Gateway == _id => Take(chair, piece),
        RecordingRemoval removal => Note(chair, removal),
        _ => null,
    };

    private UploadAnswer Note(ChairId chair, RecordingRemoval removal)
    {
        archive.NoteRemoval(chair, removal);
        return new UploadAnswer(UploadVerdict.Noted);
    }

    private UploadAnswer Begin(ChairId chair, RecordingOffer offer)
    {
        End(chair);
        foreach ((ChairId other, Arrival each) in _arrivals)
        {
            if (time.GetElapsedTime(each.HeardAt) >= AbandonedAfter)
                End(other);
        }

        if (_arrivals.Count >= MostAtOnce)
            return new UploadAnswer(UploadVerdict.Busy);
        if (space.RoomBytes() <= 0)
            return NoRoom;
        if (archive.Admit(chair, offer) is { } verdict)
            return new UploadAnswer(verdict);

        var arrival = new Arrival(offer, archive.ShelfOf(chair).PartPathOf(offer.Session));
        _arrivals[chair] = arrival;
        if (!arrival.Seal.TryAgreeWith(offer.Key))
        {
            End(chair);
            return UploadAnswer.Refusal("\"key\" is not a public key on the curve P-256.");
        }

        return Next(chair, arrival) with { Gateway = _id, Key = _arrivals.GetValueOrDefault(chair)?.Seal.PublicKey };
    }

    /// <summary>A piece that is refused changes nothing.</summary>
    private UploadAnswer Take(ChairId chair, RecordingPiece piece)
    {
        Arrival? arrival = _arrivals.GetValueOrDefault(chair);
        if (arrival?.Offer.Session != piece.Session || arrival.ReceivedBytes is not { } received)
            return new UploadAnswer(UploadVerdict.Missing);
        if (piece.Offset != received)
            return UploadAnswer.Refusal($"\"offset\" is {piece.Offset}, and the next piece is at {received}.");
        if (arrival.Seal.Open(piece.Data, piece.Offset) is not { } bytes)
            return UploadAnswer.Refusal("\"data\" was not sealed for this place in this upload.");
        if (received + bytes.Length > arrival.Offer.Bytes)
            return UploadAnswer.Refusal($"The piece runs past the {arrival.Offer.Bytes} bytes that were offered.");

        arrival.Append(received, bytes);
        return Next(chair, arrival);
    }

    private UploadAnswer Next(ChairId chair, Arrival arrival)
    {
        long received = arrival.ReceivedBytes ?? 0;
        long wanted = arrival.Offer.Bytes - received;
        if (wanted > 0 && wanted <= space.RoomBytes())
        {
            arrival.HeardAt = time.GetTimestamp();
            return new UploadAnswer(UploadVerdict.Send) { Offset = received };
        }

        End(chair);
        return wanted > 0 ? NoRoom : archive.Finish(chair, arrival.Offer);
    }

    private void End(ChairId chair)
    {
        if (_arrivals.Remove(chair, out Arrival? arrival))
            arrival.Dispose();
    }
}
