using System.Diagnostics;
using System.Globalization;

namespace EdgeIdh.Tests.Hardware.Emulators;

/// <summary>
/// A Linux IIO device: files for its attributes, and a named pipe for its buffer. It has eight big-endian channels of 14
/// bits over ±5 V whose indexes have holes, and an hrtimer trigger.
/// </summary>
internal sealed class EmulatedIio : IDisposable
{
    private const string Folder = "/sys/bus/iio/devices/iio:device3", Trigger = "/sys/bus/iio/devices/trigger0";
    public const double MillivoltsPerCode = 0.6103515625;

    private const double OffsetCodes = 12;

    // Far less than the driver asks for, since a pipe holds only 64 KB.
    private const int MostScans = 2048;

    private readonly EmulatedBoard _board;
    private readonly Volts _volts;
    private readonly FileStream _pipe;
    private byte[] _unsent = [];
    private double? _nextS;
    private double _seenS;

    public EmulatedIio(EmulatedBoard board, Volts volts)
    {
        (_board, _volts) = (board, volts);
        board.Write("/sys/bus/iio/devices/iio:device0/name", "cpu-thermal\n");
        board.Write($"{Trigger}/name", "tick\n");
        board.Write($"{Trigger}/sampling_frequency", "100\n");
        (string, object)[] files =
        [
            ("name", "adc14"), ("buffer/enable", 0), ("buffer/length", 2), ("trigger/current_trigger", ""), ("current_timestamp_clock", "realtime"),
            ("in_voltage_scale", MillivoltsPerCode), ("in_voltage_offset", OffsetCodes),
            .. Element("in_timestamp", 20, "le:s64/64>>0"),
            .. Enumerable.Range(0, 8).SelectMany(channel => Element($"in_voltage{channel}", 2 * channel, "be:s14/16>>2")),
            ("scan_elements/in_voltage7_en", 1),
        ];
        foreach ((string name, object value) in files)
            board.Write($"{Folder}/{name}", $"{value}\n");

        Directory.CreateDirectory(board.Locate("/dev"));
        Process.Start("mkfifo", [board.Locate("/dev/iio:device3")]).WaitForExit();
        _pipe = new FileStream(board.Locate("/dev/iio:device3"), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        board.Woke += Sample;
    }

    /// <summary>How long after its trigger a scan is taken, for the trigger's time.</summary>
    public Func<double, double> DelayS { get; init; } = _ => 0;

    public void Dispose() => _pipe.Dispose();

    private static (string, object)[] Element(string name, int index, string type) =>
        [($"scan_elements/{name}_en", 0), ($"scan_elements/{name}_index", index), ($"scan_elements/{name}_type", type)];

    private string Read(string path) => File.ReadAllText(_board.Locate(path)).Trim();

    private void Sample()
    {
        // It was enabled at the start of the sleep that has just ended.
        bool enabled = Read($"{Folder}/buffer/enable") == "1" && Read($"{Folder}/trigger/current_trigger") == "tick";
        (_nextS, _seenS) = (enabled ? _nextS ?? _seenS : null, _board.NowS);
        if (_nextS is not { } atS)
            return;

        Assert.Equal(("monotonic", "1"), (Read($"{Folder}/current_timestamp_clock"), Read($"{Folder}/scan_elements/in_timestamp_en")));
        int[] channels = [.. Enumerable.Range(0, 8).Where(channel => Read($"{Folder}/scan_elements/in_voltage{channel}_en") == "1")];
        double periodS = 1 / double.Parse(Read($"{Trigger}/sampling_frequency"), CultureInfo.InvariantCulture);
        int room = Math.Min(MostScans, int.Parse(Read($"{Folder}/buffer/length"), CultureInfo.InvariantCulture));
        List<byte> bytes = [.. _unsent];
        for (; atS < _board.NowS - 1e-7; atS += periodS)
        {
            if (room-- > 0)
                bytes.AddRange(Scan(channels, atS + DelayS(atS)));
        }

        // A pipe can split a scan, so every write does.
        int sent = Math.Max(0, bytes.Count - 5);
        _pipe.Write([.. bytes[..sent]]);
        (_unsent, _nextS) = ([.. bytes[sent..]], atS);
    }

    private byte[] Scan(int[] channels, double atS)
    {
        int Code(int channel) => (int)Math.Clamp(Math.Round(1000 * _volts(channel, atS) / MillivoltsPerCode - OffsetCodes), -8192, 8191);
        byte[] words = [.. channels.Select(channel => Code(channel) << 2 | 3)
            .SelectMany(word => (byte[])[(byte)(word >> 8), (byte)word])];
        return [.. words, .. new byte[(8 - words.Length % 8) % 8], .. BitConverter.GetBytes((long)Math.Round(atS * 1e9) + 5_000_000_000)];
    }
}
