using System.Device.Spi;
using System.Text.Json;

namespace EdgeIdh.Tests.Hardware.Emulators;

internal enum Mishap
{
    /// <summary>The command is carried out, and its reply's first bytes are wrong.</summary>
    Garbled,

    /// <summary>The command is carried out, and its reply comes after the host has given up.</summary>
    Late,

    /// <summary>Status 3.</summary>
    Busy,
}

/// <summary>An MCC 128 or MCC 118, byte by byte on the bus, with its own clock, FIFO and gain errors.</summary>
internal sealed class EmulatedMcc : EmulatedSpi
{
    private readonly EmulatedBoard _board;
    private readonly bool _is128;
    private readonly Volts _volts;
    private readonly Queue<byte> _reply = new();
    private readonly Queue<ushort> _fifo = new();
    private (int Channel, int Range)[] _queue = [];
    private bool _running, _overrun;
    private double _startedS, _periodS, _readyS;
    private long _scans;
    private int _notReadyPolls;

    public EmulatedMcc(EmulatedBoard board, int model, Volts volts)
    {
        (_board, _is128, _volts, board.Spi) = (board, model == 128, volts, this);
        Slopes = [.. Enumerable.Range(0, _is128 ? 4 : 8).Select(i => 1.001 + 0.001 * i)];
        Offsets = [.. Slopes.Select((_, i) => (_is128 ? -30.0 : -1.5) * (i + 1))];
        board.Write("/proc/device-tree/hat/product_id", _is128 ? "0x0146\0" : "0x0142\0");
        board.Write("/proc/device-tree/hat/custom_0", EepromJson);
    }

    public double[] Slopes { get; }

    public double[] Offsets { get; }

    public string EepromJson =>
        JsonSerializer.Serialize(
            new { serial = "01ABCDEF", calibration = new { date = "2025-11-03", slopes = Slopes, offsets = Offsets } });

    public int Address { get; set; }

    /// <summary>Whether a real board puts a filler before its reply is not known, so either can be had.</summary>
    public bool SendsFiller { get; set; }

    /// <summary>Whether to insist on this model's own bus speed and filler byte.</summary>
    public bool ChecksHost { get; set; } = true;

    public int MostReadable { get; set; } = int.MaxValue;

    /// <summary>Its clock's rate over the host's.</summary>
    public double ClockRatio { get; set; } = 1;

    public Func<bool> IsSilent { get; set; } = () => false;

    /// <summary>What goes wrong with a command, by its code.</summary>
    public Func<byte, Mishap?> Trouble { get; set; } = _ => null;

    /// <summary>Told each command and its reply.</summary>
    public Action<byte[], byte[]>? Exchanged { get; set; }

    /// <summary>A brown-out.</summary>
    public void Reboot()
    {
        _running = _overrun = false;
        _fifo.Clear();
    }

    protected override void Transfer(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        Assert.Equal(SpiMode.Mode1, Settings.Mode);
        Assert.InRange(Settings.ClockFrequency, 1, _is128 || !ChecksHost ? 18_000_000 : 10_000_000);
        received.Clear();
        int[] pins = [12, 13, 26];
        bool IsSelectedBy(int pin, int bit) =>
            _board.Header.Claimed.ContainsKey(pin) && _board.Header.IsHigh(pin) == ((Address >> bit & 1) == 1);
        if (IsSilent() || !pins.Select(IsSelectedBy).All(selected => selected))
            return;

        if (sent[0] == 0xDB)
        {
            Answer(sent.ToArray());
            return;
        }

        Assert.False(ChecksHost && sent.ContainsAnyExcept(_is128 ? (byte)0x00 : (byte)0xFF));
        if (_notReadyPolls-- > 0 || _board.NowS < _readyS)
            return;
        for (int i = 0; i < received.Length && _reply.TryDequeue(out byte next); i++)
            received[i] = next;
    }

    private static byte[] Little(int value, int bytes) => BitConverter.GetBytes(value)[..bytes];

    private void Answer(byte[] command)
    {
        Assert.Equal(command.Length - 4, BitConverter.ToUInt16(command, 2));
        Sample();
        Mishap? mishap = Trouble(command[1]);
        (byte status, byte[] payload) = mishap == Mishap.Busy ? ((byte)3, []) : Execute(command[1], command[4..]);
        byte[] reply = [0xDB, command[1], status, .. Little(payload.Length, 2), .. payload];
        Exchanged?.Invoke(command, reply);

        if (mishap == Mishap.Garbled)
            (reply[0], reply[1]) = (0x5B, 0xDB);
        _reply.Clear();
        Array.ForEach(SendsFiller ? [0x01, .. reply] : reply, _reply.Enqueue);
        (_notReadyPolls, _readyS) = (2, mishap == Mishap.Late ? _board.NowS + 0.1 : 0);
    }

    private (byte Status, byte[] Payload) Execute(byte code, byte[] payload)
    {
        int width = _is128 ? 3 : 2, readable = Math.Min(_fifo.Count, Math.Min(MostReadable, _is128 ? 4000 : 512));
        switch (code)
        {
            case 0x41:
                return (0, _is128 ? [0x46, 0x01, 0x03, 0x01] : [0x42, 0x01, 0x03, 0x01, 0x00, 0x01]);
            case 0x11 when _running:
                return (3, []);
            case 0x11:
                Start(payload);
                return (0, []);
            case 0x12:
                return (0, [(byte)((_running ? 1 : 0) | (_overrun ? 2 : 0) | 4), .. Little(_fifo.Count, width), .. Little(readable, width)]);
            case 0x13 when BitConverter.ToUInt16(payload) <= readable:
                return (0, [.. Enumerable.Range(0, BitConverter.ToUInt16(payload)).SelectMany(_ => Little(_fifo.Dequeue(), 2))]);
            case 0x14 or 0x42:
                _running = false;
                return (0, []);
            default:
                return (2, []);
        }
    }

    private void Start(byte[] payload)
    {
        Assert.Equal(0u, BitConverter.ToUInt32(payload));
        if (_is128)
        {
            _periodS = (BitConverter.ToUInt16(payload, 4) + 1.0) * (payload[6] + 1) / 16e6;
            _queue = [.. payload[8..].Select(entry => (entry & 0x0F, entry >> 4))];
            Assert.Equal(_queue.Length - 1, payload[7]);
            Assert.Equal(_queue.Select(entry => entry.Channel).Distinct().Order(), _queue.Select(entry => entry.Channel));
        }
        else
        {
            Assert.Equal((10, 0), (payload.Length, payload[9]));
            _periodS = (BitConverter.ToUInt32(payload, 4) + 1.0) / 16e6;
            _queue = [.. Enumerable.Range(0, 8).Where(channel => (payload[8] >> channel & 1) == 1).Select(channel => (channel, 0))];
        }

        _fifo.Clear();
        (_running, _overrun, _startedS, _scans) = (true, false, _board.NowS, 0);
    }

    private void Sample()
    {
        for (double nowS = _board.NowS, atS; _running && (atS = _startedS + _scans * _periodS / ClockRatio) < nowS - 1e-9; _scans++)
        {
            foreach ((int channel, int range) in _queue)
            {
                if (_fifo.Count == (_is128 ? 73_728 : 7168))
                {
                    (_running, _overrun) = (false, true);
                    return;
                }

                (double rangeV, int codes, int trim) = _is128 ? (((double[])[10, 5, 2, 1])[range], 65536, range) : (10, 4096, channel);
                double code = Math.Clamp(Math.Round(((_volts(channel, atS) + rangeV) * codes / (2 * rangeV) - Offsets[trim]) / Slopes[trim]), 0, codes - 1);
                _fifo.Enqueue((ushort)(_is128 ? 65535 - code : code));
            }
        }
    }
}
