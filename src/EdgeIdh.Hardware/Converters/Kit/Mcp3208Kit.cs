using System.Device.Spi;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using Iot.Device.Adc;

namespace EdgeIdh.Hardware.Converters.Kit;

/// <summary>
/// An MCP3208, and perhaps a MAX30102. The MCP3208 has no clock, so it is read as often as the scheduler allows. Each
/// read is dated, and both parts are resampled onto one even grid.
/// </summary>
internal sealed class Mcp3208Kit : IConverter
{
    private const int Codes = 4096;

    // Over 20 ms, a straight line misses a 10 Hz wave by up to a fifth of its height. A longer wait is a gap.
    private const double LongestStepS = 0.02, BatchS = 0.04, HeldBackS = 0.1;

    private readonly TimeProvider _time;
    private readonly Mcp3208 _adc;
    private readonly Max30102? _ppg;
    private readonly int[] _channels;
    private readonly double[] _scan;
    private readonly ReadTimer _timer = new();
    private Timeline[] _timelines = [];
    private long _startedAt, _scans;
    private double _readS, _batchS;

    public Mcp3208Kit(IBoard board, HardwareSettings settings)
    {
        var spi = new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode0, ClockFrequency = 1_000_000 };
        _time = board.Time;
        _adc = new Mcp3208(board.OpenSpi(spi));
        _channels = [.. settings.Inputs.Select(input => input.Channel)];
        RateHz = settings.RateHz;
        try
        {
            _adc.Read(_channels[0]);
        }
        catch (Exception error) when (error.IsOfDevice())
        {
            _adc.Dispose();
            throw new BadInputException(
                $"{DeviceFile.Of(spi)}: no MCP3208 answers. Check its power, and CLK, DIN, DOUT and CS.", error);
        }

        _ppg = settings.Max30102 ? new Max30102(board) : null;
        var analogue = Enumerable.Repeat(new CodeScale(settings.ReferenceV / Codes, 0, 0, Codes - 1), _channels.Length);
        Scales = _ppg is null ? [.. analogue] : [.. analogue, Max30102.Scale];
        _scan = new double[Scales.Count];
        Identity = $"MCP3208 on {DeviceFile.Of(spi)}{(_ppg is null ? "" : ", MAX30102 on /dev/i2c-1")}";
    }

    public string Identity { get; }

    public double RateHz { get; }

    public IReadOnlyList<CodeScale> Scales { get; }

    public TimeSpan PollEvery => TimeSpan.FromMilliseconds(1);

    public ReadTiming? Timing { get; private set; }

    public void Start()
    {
        _timelines = [.. Scales.Select(_ => new Timeline(LongestStepS))];
        _startedAt = _time.GetTimestamp();
        _scans = 0;
        _readS = 0;
        _batchS = 0;
        for (int i = 0; i < _channels.Length; i++)
            _timelines[i].Add(0, _adc.Read(_channels[i]));
        _ppg?.Restart();
    }

    public long? Drain(IScanSink sink)
    {
        for (int i = 0; i < _channels.Length; i++)
            _timelines[i].Add(NowS(), _adc.Read(_channels[i]));
        double nowS = NowS();
        if (nowS - _readS > 1e-4)
            _timer.Add(1000 * (nowS - _readS));
        _readS = nowS;

        if (nowS - _batchS >= BatchS)
        {
            _batchS = nowS;
            Timing = _timer.Timing;
            _ppg?.Poll(NowS, _timelines[^1]);
            Resample(nowS - HeldBackS, sink);
        }

        return (long)(nowS * RateHz) - _scans;
    }

    public void Stop() => _ppg?.Stop();

    public void Dispose()
    {
        _adc.Dispose();
        _ppg?.Dispose();
    }

    private double NowS() => _time.GetElapsedTime(_startedAt).TotalSeconds;

    private void Resample(double untilS, IScanSink sink)
    {
        for (; _scans / RateHz <= untilS; _scans++)
        {
            for (int i = 0; i < _scan.Length; i++)
                _scan[i] = Math.Round(_timelines[i].At(_scans / RateHz));
            if (double.IsNaN(_scan[0]))
                sink.Skip(1);
            else
                sink.Add(_scan);
        }
    }
}
