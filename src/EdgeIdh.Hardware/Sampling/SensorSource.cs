using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Sampling;

/// <summary>The sensors' samples in physical units, until it is disposed. Its thread drains the converter.</summary>
public sealed class SensorSource : ISampleSource
{
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(5), StopWithin = TimeSpan.FromSeconds(10);

    private readonly Acquisition _acquisition;
    private readonly InputWatch[] _watches;
    private readonly double[][] _units;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _draining;

    internal SensorSource(Sensors sensors, Acquisition acquisition)
    {
        _acquisition = acquisition;
        Layout = sensors.Layout;
        _watches = [.. sensors.Inputs.Select(input => new InputWatch(input, Layout.RateHz))];
        _units = [.. _watches.Select(_ => Array.Empty<double>())];
        CancellationToken stop = _stop.Token;
        _draining = Task.Factory.StartNew(
            () => acquisition.Run(stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    public SignalLayout Layout { get; }

    /// <summary>A sentence for each thing that is wrong now.</summary>
    public IEnumerable<string> Faults => _watches.Select(watch => watch.Fault).Prepend(ConverterFault).OfType<string>();

    private string? ConverterFault
    {
        get
        {
            if (_acquisition.Failure is { } failure)
                return $"The converter has failed ({failure}). If it stays so, switch the unit off and on.";
            if (_acquisition.SinceLastPoll >= StuckAfter)
                return "Sampling has stalled, so nothing is monitored. Use the cuff, and call a technician.";
            return null;
        }
    }

    public bool TryRead(out SampleBlock block)
    {
        if (!TryReadCodes(out block) || block.IsGap)
            return true;

        for (int c = 0; c < _units.Length; c++)
        {
            ReadOnlySpan<double> codes = block[c];
            if (_units[c].Length < codes.Length)
                _units[c] = new double[codes.Length];
            for (int i = 0; i < codes.Length; i++)
                _units[c][i] = _watches[c].ToUnits(codes[i]);
        }

        block = new SampleBlock(_units, block.Length);
        return true;
    }

    public void Dispose()
    {
        _stop.Cancel();
        Task.WaitAny([_draining], StopWithin);
        _stop.Dispose();
    }

    /// <summary>The converter's own codes, rails and all; false if none are ready.</summary>
    internal bool TryReadCodes(out SampleBlock codes)
    {
        // A bug on the draining thread must stop the chair, not leave it looking well.
        if (_draining.IsFaulted)
            _draining.GetAwaiter().GetResult();
        return _acquisition.Buffer.TryTake(out codes);
    }
}
