using System.Collections.Concurrent;
using System.Device.Gpio;

namespace EdgeIdh.Tests.Hardware.Emulators;

/// <summary>The 40-pin header. As in Linux, a line has one owner at a time, and keeps its level when it is let go.</summary>
internal sealed class Header(Func<double> nowS)
{
    private readonly ConcurrentDictionary<int, bool> _levels = new();
    private readonly ConcurrentQueue<(int Pin, bool High, double AtS)> _edges = new();

    public ConcurrentDictionary<int, PinMode> Claimed { get; } = new();

    /// <summary>The pin that a pressed button shorts to ground.</summary>
    public int? Grounded { get; set; }

    public bool IsBroken { get; set; }

    /// <summary>How often any pin has been claimed.</summary>
    public int Opens { get; private set; }

    public bool IsHigh(int pin) => _levels.GetValueOrDefault(pin);

    /// <summary>Each time that a pin was high and then low again, in milliseconds.</summary>
    public List<(double AtMs, double ForMs)> Pulses(int pin) =>
        [.. _edges.Where(edge => edge.Pin == pin).Chunk(2).Where(pair => pair.Length == 2)
            .Select(pair => (Math.Round(1000 * pair[0].AtS), Math.Round(1000 * (pair[1].AtS - pair[0].AtS))))];

    public GpioDriver Driver() => new Lines(this);

    private void Drive(int pin, bool high)
    {
        Assert.Equal(PinMode.Output, Claimed[pin]);
        if (high != IsHigh(pin))
            _edges.Enqueue((pin, high, nowS()));
        _levels[pin] = high;
    }

    private sealed class Lines(Header header) : GpioDriver
    {
        protected override int PinCount => 28;

        protected override void OpenPin(int pinNumber)
        {
            if (!header.Claimed.TryAdd(pinNumber, PinMode.Input))
                throw new IOException("Device or resource busy");
            header.Opens++;
        }

        protected override void ClosePin(int pinNumber) => header.Claimed.TryRemove(pinNumber, out _);

        protected override void SetPinMode(int pinNumber, PinMode mode) => header.Claimed[pinNumber] = mode;

        protected override PinMode GetPinMode(int pinNumber) => header.Claimed[pinNumber];

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber) =>
            header.IsBroken ? throw new IOException("No such device") : header.Grounded != pinNumber && header.Claimed[pinNumber] == PinMode.InputPullUp;

        protected override void Write(int pinNumber, PinValue value) => header.Drive(pinNumber, value == PinValue.High);

        protected override WaitForEventResult WaitForEvent(
            int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
                throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
                throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => throw new NotSupportedException();
    }
}
