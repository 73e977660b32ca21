using System.Buffers.Binary;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters.Mcc;

/// <summary>An MCC 128 or MCC 118 DAQ HAT, scanning by its own clock into its own FIFO.</summary>
internal sealed class MccHat : IConverter
{
    private const byte Running = 0x01, Overrun = 0x02, Triggered = 0x04;
    private const int ResetAfterFailedStarts = 10;

    private readonly MccModel _model;
    private readonly MccLink _link;
    private readonly byte[] _startPayload;
    private readonly double[] _scan;
    private int _filled, _failedStarts;

    public MccHat(IBoard board, MccModel model, HardwareSettings settings)
    {
        _model = model;
        _link = new MccLink(board, model, settings.Address);
        _scan = new double[settings.Inputs.Count];
        (_startPayload, RateHz) = model.Scan(settings);
        try
        {
            MccCalibration? factory = MccCalibration.Find(board, model, settings.Address);
            MccCalibration calibration = factory ?? MccCalibration.Nominal(model);
            Scales = [.. settings.Inputs.Select(input => model.Scale(settings, input.Channel, calibration))];
            Identity = $"{model.Name} on {_link.Location}, firmware {Identify()}";
            if (factory is null)
            {
                Caution = $"The {model.Name}'s factory calibration was not found, so nominal values are used. " +
                    "Run the maker's daqhats_read_eeproms, and reboot.";
            }
            else
            {
                Identity += $", serial {factory.Serial}, calibrated {factory.Date}";
            }
        }
        catch
        {
            _link.Dispose();
            throw;
        }
    }

    public string Identity { get; }

    public string? Caution { get; }

    public double RateHz { get; }

    public IReadOnlyList<CodeScale> Scales { get; }

    public string? LabelOf(int channel) => _model.LabelOf(channel);

    public void Start()
    {
        _failedStarts++;
        if (_failedStarts % ResetAfterFailedStarts == 0)
            _link.Exchange(MccCommand.Reset, [], 0);

        // A scan left running refuses a start, and its FIFO begins at an unknown channel.
        Stop();
        _link.Exchange(MccCommand.ScanStart, _startPayload, 0);
        _filled = 0;
        _failedStarts = 0;
    }

    public long? Drain(IScanSink sink)
    {
        while (ReadStatus() is (byte flags, int waiting, int readable))
        {
            if ((flags & Overrun) != 0)
                throw new IOException("its FIFO overran");
            if (waiting == 0 && (flags & Running) == 0)
                throw new IOException("it stopped scanning");

            bool triggered = (flags & Triggered) != 0;
            int count = triggered ? Math.Min(Math.Min(waiting, readable), _model.MostSamplesPerRead) : 0;
            if (count > 0)
                ReadSamples(count, sink);
            if (count == 0 || count == waiting)
                return (waiting - count) / _scan.Length;
        }

        return null;
    }

    public void Stop() => _link.Exchange(MccCommand.ScanStop, [], 0);

    public void Dispose() => _link.Dispose();

    /// <returns>The firmware's version.</returns>
    private string Identify()
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                ReadOnlySpan<byte> reply = _link.Exchange(MccCommand.Id, [], _model.IdBytes);
                if (reply is not [_, _, byte minor, byte major, ..])
                    throw new IOException("its reply is garbled");

                int product = BinaryPrimitives.ReadUInt16LittleEndian(reply);
                if (product != _model.Product)
                    throw new BadInputException($"{_link.Location}: this is not an {_model.Name}. {Describe(product)}");
                return $"{major:X}.{minor:X2}";
            }
            catch (IOException error) when (attempt > 1)
            {
                const string Remedy = "Switch off, seat the HAT, and check its jumpers against hardware.address.";
                throw new BadInputException(
                    $"{_link.Location}: no {_model.Name} was found ({error.Clause()}). {Remedy}", error);
            }
            catch (IOException)
            {
                // The first command after power-up, or after a program that was killed, can meet half a frame.
            }
        }
    }

    private static string Describe(int product) => product switch
    {
        0x0146 => "It is an MCC 128: set hardware.converter to mcc128.",
        0x0142 => "It is an MCC 118: set hardware.converter to mcc118.",
        0x8142 => "It is an MCC 118 in its bootloader: load its firmware with the maker's tool.",
        _ => $"Its product number is 0x{product:X4}: check hardware.address.",
    };

    /// <summary>A status takes nothing from the FIFO, so one that fails is asked for again at the next poll.</summary>
    private (byte Flags, int Waiting, int Readable)? ReadStatus()
    {
        static int Count(ReadOnlySpan<byte> bytes) =>
            bytes[0] | bytes[1] << 8 | (bytes.Length > 2 ? bytes[2] << 16 : 0);

        try
        {
            int width = _model.CountBytes;
            ReadOnlySpan<byte> status = _link.Exchange(MccCommand.ScanStatus, [], 1 + 2 * width);
            return (status[0], Count(status.Slice(1, width)), Count(status[(1 + width)..]));
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>A read can end in the middle of a scan, which the next one completes.</summary>
    private void ReadSamples(int count, IScanSink sink)
    {
        ReadOnlySpan<byte> request = [(byte)count, (byte)(count >> 8)];
        ReadOnlySpan<byte> data = _link.Exchange(MccCommand.ScanData, request, 2 * count);
        for (int i = 0; i < count; i++)
        {
            _scan[_filled] = _model.Code(BinaryPrimitives.ReadUInt16LittleEndian(data[(2 * i)..]));
            _filled = (_filled + 1) % _scan.Length;
            if (_filled == 0)
                sink.Add(_scan);
        }
    }
}
