using System.Collections.Concurrent;
using System.Device.Gpio;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Panel;

/// <summary>What the panel should show.</summary>
/// <param name="Monitoring">The green lamp.</param>
/// <param name="SoundId">A change starts the burst again at once.</param>
public readonly record struct Indication(bool Monitoring, Urgency? Lamp, Urgency? Sound, double SoundId = 0);

/// <summary>The lamps, buzzer and button. They run on their own timer, so no other stall can stall them.</summary>
public sealed class FrontPanel : IDisposable
{
    private const int SelfTestEachMs = 1500;

    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(10);

    private readonly Lock _lock = new();
    private readonly GpioController _gpio;
    private readonly PanelPins _pins;
    private readonly TimeProvider _time;
    private readonly long _openedAt;
    private readonly ITimer _timer;
    private readonly Button _button = new();
    private readonly ConcurrentQueue<Press> _presses = new();
    private readonly Dictionary<int, bool> _levels = [];
    private Indication _shown;
    private double _lampSinceMs, _soundSinceMs;
    private bool _disposed;

    /// <summary>Opens the pins and begins the self-test: low, medium and high in turn, under a green lamp.</summary>
    /// <exception cref="BadInputException">A pin cannot be had.</exception>
    public FrontPanel(IBoard board, PanelPins pins)
    {
        _gpio = board.OpenGpio();
        _pins = pins;
        _time = board.Time;
        _openedAt = _time.GetTimestamp();
        foreach (int pin in (int[])[pins.Red, pins.Yellow, pins.Cyan, pins.Green, pins.Buzzer])
        {
            Claim(pin, () => _gpio.OpenPin(pin, PinMode.Output, PinValue.Low));
            _levels[pin] = false;
        }

        Claim(pins.Button, () => _gpio.OpenPin(pins.Button, PinMode.InputPullUp));
        _timer = _time.CreateTimer(_ => Tick(), null, TimeSpan.Zero, TickEvery);
    }

    public static TimeSpan SelfTest => TimeSpan.FromMilliseconds(3 * SelfTestEachMs);

    /// <summary>A sentence while the pins cannot be driven, or null.</summary>
    public string? Fault { get; private set; }

    private double NowMs => _time.GetElapsedTime(_openedAt).TotalMilliseconds;

    public void Show(Indication indication)
    {
        lock (_lock)
        {
            if (indication.Lamp != _shown.Lamp)
                _lampSinceMs = NowMs;
            if ((indication.Sound, indication.SoundId) != (_shown.Sound, _shown.SoundId))
                _soundSinceMs = NowMs;
            _shown = indication;
        }
    }

    public bool TryTake(out Press press) => _presses.TryDequeue(out press);

    public void Dispose()
    {
        lock (_lock)
        {
            if (_disposed)
                return;
            _disposed = true;
            _timer.Dispose();

            // A released pin keeps its level, and the buzzer would sound for ever.
            Guard(() => Drive(default, 0, 0));
            _gpio.Dispose();
        }
    }

    private void Claim(int pin, Action open)
    {
        try
        {
            open();
        }
        catch (Exception error) when (error.IsOfDevice())
        {
            _gpio.Dispose();
            const string Remedy = "Stop whatever 'gpioinfo' shows to hold it, or choose another pin in hardware.panel.";
            throw new BadInputException($"GPIO {pin}: it cannot be used ({error.Clause()}). {Remedy}", error);
        }
    }

    private void Tick()
    {
        lock (_lock)
        {
            if (!_disposed)
                Guard(Step);
        }
    }

    private void Step()
    {
        double nowMs = NowMs;

        // A real alarm cuts the self-test short.
        if (nowMs < SelfTest.TotalMilliseconds && _shown.Lamp is null)
        {
            var tested = (Urgency)(int)(nowMs / SelfTestEachMs);
            Drive(new Indication(true, tested, tested), nowMs % SelfTestEachMs, nowMs % SelfTestEachMs);
        }
        else
        {
            Drive(_shown, nowMs - _lampSinceMs, nowMs - _soundSinceMs);
        }

        if (_button.Step(_gpio.Read(_pins.Button) == PinValue.Low, nowMs) is { } press)
            _presses.Enqueue(press);
    }

    private void Drive(Indication indication, double lampMs, double soundMs)
    {
        Urgency? lit = indication.Lamp is { } lamp && AlarmPattern.Of(lamp).IsLit(lampMs) ? lamp : null;
        Set(_pins.Buzzer, indication.Sound is { } sound && AlarmPattern.Of(sound).IsSounding(soundMs));
        Set(_pins.Red, lit == Urgency.High);
        Set(_pins.Yellow, lit == Urgency.Medium);
        Set(_pins.Cyan, lit == Urgency.Low);
        Set(_pins.Green, indication.Monitoring);
    }

    private void Set(int pin, bool on)
    {
        if (_levels[pin] != on)
            _gpio.Write(pin, on);
        _levels[pin] = on;
    }

    private void Guard(Action work)
    {
        try
        {
            work();
            Fault = null;
        }
        catch (Exception error) when (error.IsOfDevice())
        {
            Fault = "The chair's lamp, buzzer or button has failed, so do not rely on them. Call a technician.";
        }
    }
}
