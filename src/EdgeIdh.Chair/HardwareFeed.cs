using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair;

/// <summary>
/// A session's inputs from the chair's own instruments. Their faults come as marks, so that a recording replays them.
/// </summary>
internal sealed class HardwareFeed : ISessionFeed
{
    private readonly Instruments _instruments;
    private readonly SensorSource _source;
    private readonly SourceFeed _samples;
    private string _faults = "";
    private bool _hasStarted;

    public HardwareFeed(Instruments instruments)
    {
        instruments.Cuff?.Forget();
        _instruments = instruments;
        _source = instruments.Sensors.Start();
        _samples = new SourceFeed(_source);
    }

    public SignalLayout Layout => _source.Layout;

    public bool TryRead(out SessionInput input)
    {
        if (_hasStarted && (TakeCuffResult() ?? TakeChangeOfFaults()) is { } entry)
        {
            input = SessionInput.Of(entry);
            return true;
        }

        _hasStarted = true;
        return _samples.TryRead(out input);
    }

    public void RequestCuffReading() => _instruments.Cuff?.RequestReading();

    public void Dispose()
    {
        _instruments.Cuff?.Forget();
        _samples.Dispose();
    }

    private JournalEntry? TakeCuffResult() => _instruments.Cuff?.Take() switch
    {
        CuffResult.Measured measured => new CuffCommand(measured.SystolicMmHg, measured.DiastolicMmHg) { By = "cuff" },
        CuffResult.Failed failed => new CuffFailedMark(failed.Reason) { By = "cuff" },
        _ => null,
    };

    private FaultMark? TakeChangeOfFaults()
    {
        string?[] all = [.. _source.Faults, _instruments.Cuff?.Fault, _instruments.Panel?.Fault];
        string faults = string.Join(' ', all.OfType<string>());
        if (faults == _faults)
            return null;

        _faults = faults;
        return new FaultMark(Alarm.SensorFault, faults.Length == 0 ? null : faults);
    }
}
