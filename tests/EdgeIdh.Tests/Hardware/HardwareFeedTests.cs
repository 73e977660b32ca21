using EdgeIdh.Chair;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Hardware;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Tests.Hardware.Emulators;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Hardware;

/// <summary>From a fault on the emulated board, across the draining thread, to the monitor's alarm.</summary>
public sealed class HardwareFeedTests : IDisposable
{
    private readonly EmulatedBoard _board = new();
    private readonly List<Output> _outputs = [];
    private readonly EmulatedMcc _hat;
    private readonly Instruments _instruments;
    private readonly HardwareFeed _feed;
    private readonly SessionMonitor _monitor;
    private volatile float _allowedS;
    private volatile bool _unplugged, _held;

    public HardwareFeedTests()
    {
        _hat = new EmulatedMcc(_board, 128, (_, timeS) => _unplugged ? 0 : Rig.Telltale(1, timeS));
        _board.Woke = () =>
        {
            while (_held = _board.NowS >= _allowedS)
                Thread.Sleep(1);
        };
        _instruments = new Instruments(_board, new HardwareSettings { Inputs = [new(Role.ArterialLine, 3)], Panel = null });
        _feed = new HardwareFeed(_instruments);
        _monitor = new SessionMonitor(_feed.Layout, new MonitorSettings(), _outputs.Add);
    }

    private string Active => string.Join(" | ", _monitor.Alarms.Active.Select(active => $"{active.Alarm.Name()} {active.Priority.Name()}: {active.Reason}"));

    public void Dispose()
    {
        _allowedS = float.MaxValue;
        _feed.Dispose();
        _instruments.Dispose();
        _board.Dispose();
    }

    [Fact]
    public async Task A_silent_board_alarms_while_it_is_silent_and_the_alarms_end_after_it_returns()
    {
        _hat.IsSilent = () => _board.NowS is > 10 and < 20;

        await RunAsync(untilS: 19);
        Assert.Matches(@"^samples_lost medium: No samples are arriving.* \| sensor_fault .*The converter has failed \(it does not answer\)", Active);
        await RunAsync(untilS: 55);
        Assert.Equal("", Active);
        Assert.Matches(@"In all, 10\d{3} samples", _outputs.OfType<AlarmChanged>().Last(change => change.Alarm == Alarm.SamplesLost).Reason);
    }

    [Fact]
    public async Task An_unplugged_transducer_gives_no_pressure_and_its_channel_is_named()
    {
        await RunAsync(untilS: 11);
        Assert.InRange(_outputs.OfType<FeatureRow>().Last().LineMmHg, -110, -85);

        _unplugged = true;
        await RunAsync(untilS: 23);
        Assert.Contains("The arterial line input (channel 3, marked CH3H) is at the end of its range", Active);
        Assert.Equal(double.NaN, _outputs.OfType<FeatureRow>().Last().LineMmHg);
    }

    [Fact]
    public async Task A_draining_thread_that_is_stuck_is_an_alarm_though_the_sessions_clock_stands_still()
    {
        await RunAsync(untilS: 2);
        ((FakeTimeProvider)_board.Time).Advance(TimeSpan.FromSeconds(6));

        await RunAsync(untilS: 2);
        Assert.Contains("Sampling has stalled", Active);
        await RunAsync(untilS: 10);
        Assert.Equal("", Active);
    }

    /// <summary>Lets the draining thread run to a time and holds it there, and then monitors all that it gave.</summary>
    private async Task RunAsync(float untilS)
    {
        _allowedS = untilS;
        await Wait.UntilAsync(() => _board.NowS >= untilS && _held, "the draining thread");
        while (_feed.TryRead(out SessionInput input) && (input.Entry is not null || input.Samples.Length > 0))
            _monitor.Take(input);
    }
}
