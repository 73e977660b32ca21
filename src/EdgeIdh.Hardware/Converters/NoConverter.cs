using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters;

/// <summary>
/// For a chair that has only a cuff. A session's clock is its count of scans, so this counts empty ones by the host's.
/// </summary>
internal sealed class NoConverter(IBoard board) : IConverter
{
    private long _startedAt, _scans;

    public string Identity => "None is fitted, so this chair works from cuff readings alone";

    public double RateHz => 20;

    public IReadOnlyList<CodeScale> Scales => [];

    public void Start()
    {
        _startedAt = board.Time.GetTimestamp();
        _scans = 0;
    }

    public long? Drain(IScanSink sink)
    {
        long due = (long)(board.Time.GetElapsedTime(_startedAt).TotalSeconds * RateHz);
        for (; _scans < due; _scans++)
            sink.Add([]);
        return 0;
    }

    public void Stop()
    {
    }

    public void Dispose()
    {
    }
}
