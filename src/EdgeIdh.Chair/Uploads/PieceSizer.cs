using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Chair.Uploads;

/// <summary>
/// Keeps each piece to about a tenth of a second of the link. Only one is ever under way, so that is the longest that
/// an alarm can wait behind a recording.
/// </summary>
internal sealed class PieceSizer
{
    private const int SmallestBytes = 512;

    // A piece's topic and its other members, with the longest ids.
    private const int WrappingBytes = 512;

    private const int AnsweredToRaiseCeiling = 2000;

    // A slow link delays every piece, and a busy computer only some. Smaller pieces would not help with that.
    private const int SlowToShrink = 3;

    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan TooLong = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FarTooLong = TimeSpan.FromMilliseconds(500);

    private TimeSpan _quickest;
    private int _bytes;
    private int _ceilingBytes = RecordingPiece.LargestBytes;
    private int _answeredInRow;
    private int _slowInRow;

    /// <summary>Nothing is known of the link as an upload begins.</summary>
    public void Begin()
    {
        _quickest = TimeSpan.MaxValue;
        _bytes = SmallestBytes;
    }

    /// <summary>Base64 makes four bytes of three.</summary>
    public int NextBytes(long largestPacketBytes) =>
        (int)Math.Clamp((largestPacketBytes - WrappingBytes) / 4 * 3, 1, _bytes);

    public void NoteAnswered(TimeSpan roundTrip)
    {
        _answeredInRow++;
        if (_answeredInRow % AnsweredToRaiseCeiling == 0)
            _ceilingBytes = Math.Min(2 * _ceilingBytes, RecordingPiece.LargestBytes);

        // The quickest trip is the distance. Only what comes on top of it is time in which the link is taken.
        if (roundTrip < _quickest)
            _quickest = roundTrip;
        TimeSpan onLink = roundTrip - _quickest;
        _slowInRow = onLink > TooLong ? _slowInRow + 1 : 0;
        if (_slowInRow >= SlowToShrink || onLink > FarTooLong)
            _bytes = Math.Max(_bytes / 2, SmallestBytes);
        else if (onLink < Brief)
            _bytes = Math.Min(2 * _bytes, _ceilingBytes);
    }

    /// <summary>A broker may drop a message that it finds too large, and say nothing.</summary>
    public void NoteLost()
    {
        _answeredInRow = 0;
        _ceilingBytes = Math.Max(_bytes / 2, SmallestBytes);
    }
}
