using System.Buffers.Binary;
using System.Device.Gpio;
using System.Device.Spi;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters.Mcc;

internal enum MccCommand : byte
{
    ScanStart = 0x11,
    ScanStatus = 0x12,
    ScanData = 0x13,
    ScanStop = 0x14,
    Id = 0x41,
    Reset = 0x42,
}

/// <summary>One command and its reply, on the bus that a stack of MCC HATs shares with the maker's own tools.</summary>
internal sealed class MccLink : IDisposable
{
    private const string BusLock = "/tmp/.mcc_spi_lockfile";
    private const byte FrameStart = 0xDB;
    private const int ReplyHeaderBytes = 5, LargestTransfer = 4096, EagerPolls = 200;

    private static readonly int[] AddressPins = [12, 13, 26];
    private static readonly TimeSpan ReplyWithin = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan LockWithin = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(1);

    private readonly IBoard _board;
    private readonly SpiDevice _spi;
    private readonly GpioController _gpio;
    private readonly int _address;
    private readonly byte[] _filler = new byte[LargestTransfer], _reply = new byte[2 * LargestTransfer];

    public MccLink(IBoard board, MccModel model, int address)
    {
        _board = board;
        _address = address;
        _spi = board.OpenSpi(new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode1, ClockFrequency = model.SpiHz });
        _gpio = board.OpenGpio();
        Array.Fill(_filler, model.Filler);
    }

    public string Location => $"{DeviceFile.Of(_spi.ConnectionSettings)}, address {_address}";

    /// <param name="expectedBytes">The length of the reply's payload. Only another product's ID may differ.</param>
    /// <returns>The payload, which holds until the next exchange.</returns>
    /// <exception cref="IOException">The reply is late, garbled or a refusal.</exception>
    public ReadOnlySpan<byte> Exchange(MccCommand command, ReadOnlySpan<byte> payload, int expectedBytes)
    {
        using IDisposable bus = TakeBus();
        HoldAddress();
        _spi.Write([FrameStart, (byte)command, (byte)payload.Length, (byte)(payload.Length >> 8), .. payload]);
        AwaitReply();
        return ReadReply(command, expectedBytes);
    }

    public void Dispose()
    {
        _spi.Dispose();
        _gpio.Dispose();
    }

    /// <summary>
    /// The pins stay open from the first exchange on, because System.Device.Gpio leaks native memory at each open on
    /// libgpiod 2.
    /// </summary>
    private void HoldAddress()
    {
        for (int bit = 0; bit < AddressPins.Length; bit++)
        {
            if (!_gpio.IsPinOpen(AddressPins[bit]))
                _gpio.OpenPin(AddressPins[bit], PinMode.Output, (_address >> bit) & 1);
        }
    }

    private IDisposable TakeBus()
    {
        long since = _board.Time.GetTimestamp();
        while (true)
        {
            if (LockFile.TryTake(_board.Locate(BusLock)) is { } held)
                return held;
            if (_board.Time.GetElapsedTime(since) >= LockWithin)
                throw new IOException($"another program holds {BusLock}");
            _board.Sleep(Pause);
        }
    }

    private void AwaitReply()
    {
        long since = _board.Time.GetTimestamp();
        for (int polls = 0; ; polls++)
        {
            // Judged before the read, so that a thread that was itself held up still looks once more.
            bool last = _board.Time.GetElapsedTime(since) >= ReplyWithin;
            _spi.TransferFullDuplex(_filler.AsSpan(0, 1), _reply.AsSpan(0, 1));
            if (_reply[0] != 0)
                return;
            if (last)
                throw new IOException("it does not answer");

            // A reply takes microseconds, and the shortest sleep a millisecond.
            if (polls >= EagerPolls)
                _board.Sleep(Pause);
        }
    }

    private ReadOnlySpan<byte> ReadReply(MccCommand command, int expectedBytes)
    {
        int length = ReplyHeaderBytes + expectedBytes;
        for (int held = 1; held <= LargestTransfer;)
        {
            _spi.TransferFullDuplex(_filler.AsSpan(0, length), _reply.AsSpan(held, length));
            held += length;

            // The first byte may be a filler. Any further search could take a sample for the start of a frame.
            ReadOnlySpan<byte> frame = _reply.AsSpan(0, held)[(_reply[0] == FrameStart ? 0 : 1)..];
            if (frame[0] != FrameStart || frame[1] != (byte)command)
                break;
            if (frame[2] != 0)
                throw new IOException($"it refused {command} with status {frame[2]}");

            int payloadBytes = BinaryPrimitives.ReadUInt16LittleEndian(frame[3..]);
            if (payloadBytes != expectedBytes && command != MccCommand.Id)
                break;
            if (frame.Length >= ReplyHeaderBytes + payloadBytes)
                return frame.Slice(ReplyHeaderBytes, payloadBytes);
        }

        throw new IOException("its reply is garbled");
    }
}
