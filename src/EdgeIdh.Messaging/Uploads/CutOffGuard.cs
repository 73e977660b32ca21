namespace EdgeIdh.Messaging.Uploads;

/// <summary>
/// RabbitMQ closes the connection of a client that uses a topic without the right to it. Recordings must not cut off
/// the alarms over and over, so after a few such ends in a row their topics are tried only once an hour.
/// </summary>
public sealed class CutOffGuard(TimeProvider time)
{
    private const int MostInRow = 3;

    private static readonly TimeSpan Pause = TimeSpan.FromHours(1);

    private int _inRow;
    private long _lastAt;

    public bool MayTry => _inRow < MostInRow || time.GetElapsedTime(_lastAt) >= Pause;

    public void NoteCutOff()
    {
        _inRow++;
        _lastAt = time.GetTimestamp();
    }

    public void NoteSuccess() => _inRow = 0;
}
