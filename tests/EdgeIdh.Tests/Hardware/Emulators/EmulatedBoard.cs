using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using EdgeIdh.Hardware.Boards;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Hardware.Emulators;

/// <summary>The volts on a channel at a time, in seconds since the board was switched on.</summary>
internal delegate double Volts(int channel, double timeS);

/// <summary>A board with emulated devices and a folder for a file system. Unless it is given a clock, time passes only while a driver sleeps.</summary>
internal sealed class EmulatedBoard : IBoard, IDisposable
{
    private readonly TempFolder _root = new();
    private readonly long _onAt;

    public EmulatedBoard(TimeProvider? time = null)
    {
        Time = time ?? new FakeTimeProvider(new DateTimeOffset(2026, 3, 14, 9, 30, 0, TimeSpan.Zero));
        (_onAt, Header) = (Time.GetTimestamp(), new Header(() => NowS));
    }

    public TimeProvider Time { get; }

    public double NowS => Time.GetElapsedTime(_onAt).TotalSeconds;

    public Header Header { get; }

    public string SystemBus { get; set; } = "";

    public bool HasNetworkTime { get; set; }

    public EmulatedSpi? Spi { get; set; }

    public I2cDevice? I2c { get; set; }

    /// <summary>The scheduler: how long a sleep really takes.</summary>
    public Func<TimeSpan, TimeSpan> Oversleep { get; set; } = asked => asked;

    /// <summary>Called after each sleep, on the sleeper's thread.</summary>
    public Action? Woke { get; set; }

    public string Locate(string path) => _root[path.TrimStart('/')];

    public string Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Locate(path))!);
        return _root.Write(path.TrimStart('/'), text);
    }

    public void Sleep(TimeSpan duration)
    {
        if (Time is FakeTimeProvider fake)
        {
            // In steps, so that a timer sees the time at which it was due.
            for (TimeSpan left = Oversleep(duration), step = TimeSpan.FromMilliseconds(10); left > TimeSpan.Zero; left -= step)
                fake.Advance(left < step ? left : step);
        }
        else
        {
            Thread.Sleep(duration);
        }

        Woke?.Invoke();
    }

    public void Pass(double seconds) => Sleep(TimeSpan.FromSeconds(seconds));

    public SpiDevice OpenSpi(SpiConnectionSettings settings)
    {
        Spi!.Settings = settings;
        return Spi;
    }

    public I2cDevice OpenI2c(I2cConnectionSettings settings) =>
        settings is { BusId: 1, DeviceAddress: 0x57 } ? I2c! : throw new IOException("Remote I/O error");

    public GpioController OpenGpio() => new(Header.Driver());

    public void Dispose() => _root.Dispose();
}

/// <summary>A device on <c>/dev/spidev0.0</c>, with the limits of Linux's driver. Each call is one assertion of chip select.</summary>
internal abstract class EmulatedSpi : SpiDevice
{
    public SpiConnectionSettings Settings { get; set; } = null!;

    public override SpiConnectionSettings ConnectionSettings => Settings;

    public override void Read(Span<byte> buffer) => TransferFullDuplex(new byte[buffer.Length], buffer);

    public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, new byte[buffer.Length]);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Assert.Equal(writeBuffer.Length, readBuffer.Length);
        Assert.InRange(writeBuffer.Length, 1, 4096);
        Assert.Equal((0, 0, 8, DataFlow.MsbFirst), (Settings.BusId, Settings.ChipSelectLine, Settings.DataBitLength, Settings.DataFlow));
        Transfer(writeBuffer, readBuffer);
    }

    protected abstract void Transfer(ReadOnlySpan<byte> sent, Span<byte> received);
}
