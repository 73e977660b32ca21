using System.Globalization;
using EdgeIdh.Hardware.Boards;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Hardware.Converters.Iio;

/// <summary>Any ADC that Linux offers with an IIO buffer.</summary>
internal sealed class IioAdc : IConverter
{
    private const string Timestamp = "in_timestamp", Frequency = "sampling_frequency";

    // The kernel rounds a length up to a power of two.
    private const int BufferScans = 16384;

    private readonly IBoard _board;
    private readonly HardwareSettings _settings;
    private readonly string[] _names;
    private readonly IioElement[] _elements;
    private readonly int[] _offsets;
    private readonly int _scanBytes;
    private readonly byte[] _bytes;
    private readonly double[] _scan;
    private IioFolder _device;
    private SafeFileHandle? _file;
    private int _held;
    private long? _lastNs;
    private bool _wasLate;

    public IioAdc(IBoard board, HardwareSettings settings)
    {
        _board = board;
        _settings = settings;
        _scan = new double[settings.Inputs.Count];
        _device = FindDevice();
        if (!_device.Has("buffer/enable"))
        {
            throw _device.Refusal(
                "this driver has no buffer, so it cannot sample steadily. Use a converter whose driver has one.");
        }

        // Linux's driver for these lets one channel into its buffer, and says so only when a scan is started.
        if (settings is { IioDevice: "ads1015" or "ads1115" or "tla2024", Inputs.Count: > 1 })
        {
            throw _device.Refusal(
                $"an ADS1015 or ADS1115 samples one channel, and hardware.inputs has {settings.Inputs.Count}. " +
                "Use a converter that scans several, such as the MCC 128.");
        }

        DeviceFile.Require(DataPath, group: null, "Check that udev is running.");

        string[] voltages = [.. settings.Inputs.Select(input => $"in_voltage{input.Channel}")];
        _names = _device.Has($"scan_elements/{Timestamp}_en") ? [.. voltages, Timestamp] : voltages;
        _elements = [.. _names.Select(ReadElement)];
        (_offsets, _scanBytes) = IioElement.Lay(_elements);
        _bytes = new byte[1024 * _scanBytes];
        Scales = [.. _names.Take(_scan.Length).Select((name, i) => ReadScale(name, _elements[i]))];
        RateHz = SetRate();
        Identity = $"{settings.IioDevice} at {_device.Location}, {_elements[0].Bits} bits";
    }

    public string Identity { get; }

    public double RateHz { get; }

    public IReadOnlyList<CodeScale> Scales { get; }

    private bool HasTimestamps => _names.Length > _scan.Length;

    private string DataPath => _board.Locate($"/dev/{Path.GetFileName(_device.Location)}");

    public void Start()
    {
        // A device that was plugged in again may have another number, and has forgotten its rate.
        _device = FindDevice();
        Stop();
        SetRate();
        foreach (string path in Directory.GetFiles(Path.Combine(_device.Location, "scan_elements"), "*_en"))
        {
            string name = Path.GetFileName(path)[..^"_en".Length];
            _device.Write($"scan_elements/{name}_en", _names.Contains(name) ? "1" : "0");
        }

        if (_settings.IioTrigger is { } trigger)
            _device.Write("trigger/current_trigger", trigger);
        if (_device.Has("current_timestamp_clock"))
            _device.Write("current_timestamp_clock", "monotonic");
        _device.Write("buffer/length", $"{BufferScans}");

        _file = DeviceFile.OpenWithoutWaiting(DataPath);
        _held = 0;
        _lastNs = null;
        while (DeviceFile.ReadWhatIsThere(_file, _bytes) > 0)
        {
            // What an earlier scan left behind is not of this one's time.
        }

        _device.Write("buffer/enable", "1");
    }

    public long? Drain(IScanSink sink)
    {
        long scans = 0;
        while (DeviceFile.ReadWhatIsThere(_file!, _bytes.AsSpan(_held)) is > 0 and int read)
        {
            Span<byte> rest = _bytes.AsSpan(0, _held + read);
            for (; rest.Length >= _scanBytes; rest = rest[_scanBytes..], scans++)
                Decode(rest, sink);
            rest.CopyTo(_bytes);
            _held = rest.Length;
        }

        // A full buffer drops new scans without a word. With no timestamps, its being full is the only sign.
        return HasTimestamps || scans < BufferScans ? 0 : throw new IOException("its buffer overran");
    }

    public void Stop()
    {
        _file?.Dispose();
        _device.Write("buffer/enable", "0");
    }

    public void Dispose() => _file?.Dispose();

    private void Decode(ReadOnlySpan<byte> bytes, IScanSink sink)
    {
        if (HasTimestamps && !TryPlace(_elements[^1].Decode(bytes[_offsets[^1]..]), sink))
            return;

        for (int i = 0; i < _scan.Length; i++)
            _scan[i] = _elements[i].Decode(bytes[_offsets[i]..]);
        sink.Add(_scan);
    }

    /// <summary>Marks a gap for any scans that are missing before the one of this time.</summary>
    /// <returns>False if a late scan has taken this one's place. Counting both would make the stream run fast.</returns>
    private bool TryPlace(long nowNs, IScanSink sink)
    {
        double periods = (nowNs - _lastNs) * RateHz / 1e9 ?? 1;
        bool isPlaceTaken = _wasLate && periods < 0.5;
        _lastNs = nowNs;
        _wasLate = periods > 1.5;
        if (_wasLate)
            sink.Skip((long)Math.Round(periods) - 1);
        return !isPlaceTaken;
    }

    private IioFolder FindDevice() => IioFolder.Find(_board, "iio:device", _settings.IioDevice!);

    private double SetRate()
    {
        IioFolder clock = FindClock();
        string attribute = clock.Has($"in_voltage_{Frequency}") ? $"in_voltage_{Frequency}" : Frequency;
        if (!clock.Has(attribute))
        {
            throw clock.Refusal(
                "it has no clock of its own. Make an hrtimer trigger, and name it in hardware.iio.trigger.");
        }

        _device.Write("buffer/enable", "0");
        clock.Write(attribute, _settings.RateHz.ToString(CultureInfo.InvariantCulture));
        double rateHz = clock.Number(attribute) ?? 0;
        if (Math.Abs(rateHz / _settings.RateHz - 1) <= 0.25)
            return rateHz;
        throw clock.Refusal(
            $"asked for {_settings.RateHz} Hz, it chose {rateHz} Hz. Set hardware.rate_hz to a rate that it offers.");
    }

    /// <summary>The trigger, if it has a rate; otherwise the device.</summary>
    private IioFolder FindClock()
    {
        if (_settings.IioTrigger is null)
            return _device;

        var trigger = IioFolder.Find(_board, "trigger", _settings.IioTrigger);
        return trigger.Has(Frequency) ? trigger : _device;
    }

    private IioElement ReadElement(string name)
    {
        string type = _device.Text($"scan_elements/{name}_type")
            ?? throw _device.Refusal($"it has no {name}. Check the channels in hardware.inputs.");
        int index = (int)(_device.Number($"scan_elements/{name}_index") ?? 0);
        return IioElement.Parse(index, type) ?? throw _device.Refusal(
            $"{name} is of type \"{type}\". Use a channel that gives one whole number in each scan.");
    }

    private CodeScale ReadScale(string name, IioElement element)
    {
        double? Attribute(string what) => _device.Number($"{name}_{what}") ?? _device.Number($"in_voltage_{what}");

        if (Attribute("scale") is not (> 0 and double millivolts))
            throw _device.Refusal($"{name} has no scale. Give the converter its reference voltage in the device tree.");

        double voltsAtZero = (Attribute("offset") ?? 0) * millivolts / 1000;
        return new CodeScale(millivolts / 1000, voltsAtZero, element.LowestCode, element.HighestCode);
    }
}
