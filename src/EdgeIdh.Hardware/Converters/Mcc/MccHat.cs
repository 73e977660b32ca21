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
        (_model, _link, _scan) = (model, new MccLink(board, model, settings.Address), new double[settings.Inputs.Count]);
        (_startPayload, RateHz) = model.Scan(settings);
        try
        {
            MccCalibration? factory = MccCalibration.Find(board, model, settings.Address);
            Scales = [.. settings.Inputs.Select(input => model.Scale(settings, input.Channel, factory ?? MccCalibration.Nominal(model)))];
            Identity = $"{model.Name} on {_link.Place}, firmware {Identify()}{(factory is null ? "" : $", serial {factory.Serial}, calibrated {factory.Date}")}";
            Caution = factory is null ? $"The {model.Name}'s factory calibration was not found, so nominal values are used. Run the maker's daqhats_read_eeproms, and reboot." : null;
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

    public void Start()
    {
        if (++_failedStarts % ResetAfterFailedStarts == 0)
            _link.Exchange(MccCommand.Reset, [], 0);

        // A scan left running refuses a start, and its FIFO begins at an unknown channel.
        Stop();
        _link.Exchange(MccCommand.ScanStart, _startPayload, 0);
        _filled = _failedStarts = 0;
    }

    public long? Drain(IScanSink sink)
    {
        while (TryReadStatus(out byte flags, out int waiting, out int readable))
        {
            if ((flags & Overrun) != 0)
                throw new IOException("its FIFO overran");
            if (waiting == 0 && (flags & Running) == 0)
                throw new IOException("it stopped scanning");

            int count = (flags & Triggered) == 0 ? 0 : Math.Min(Math.Min(waiting, readable), _model.MostSamplesPerRead);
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
                if (_link.Exchange(MccCommand.Id, [], _model.IdBytes) is not [var low, var high, var minor, var major, ..])
                    throw new IOException("its reply is garbled");
                return (high << 8 | low) == _model.Product ? $"{major:X}.{minor:X2}" : throw WrongProduct(high << 8 | low);
            }
            catch (IOException error) when (attempt > 1)
            {
                throw new BadInputException(
                    $"{_link.Place}: no {_model.Name} was found ({error.Clause()}). Switch off, seat the HAT, and check its jumpers against hardware.address.", error);
            }
            catch (IOException)
            {
                // The first command after power-up, or after a program that was killed, can meet half a frame.
            }
        }
    }

    private BadInputException WrongProduct(int product) => new($"{_link.Place}: this is not an {_model.Name}. " + product switch
    {
        0x0146 => "It is an MCC 128: set hardware.converter to mcc128.",
        0x0142 => "It is an MCC 118: set hardware.converter to mcc118.",
        0x8142 => "It is an MCC 118 in its bootloader: load its firmware with the maker's tool.",
        _ => $"Its product number is 0x{product:X4}: check hardware.address.",
    });

    /// <summary>A status takes nothing from the FIFO, so one that fails is simply asked for again at the next poll.</summary>
    private bool TryReadStatus(out byte flags, out int waiting, out int readable)
    {
        static int Count(ReadOnlySpan<byte> bytes) => bytes[0] | bytes[1] << 8 | (bytes.Length > 2 ? bytes[2] << 16 : 0);

        try
        {
            int width = _model.CountBytes;
            ReadOnlySpan<byte> status = _link.Exchange(MccCommand.ScanStatus, [], 1 + 2 * width);
            (flags, waiting, readable) = (status[0], Count(status.Slice(1, width)), Count(status[(1 + width)..]));
            return true;
        }
        catch (IOException)
        {
            (flags, waiting, readable) = (0, 0, 0);
            return false;
        }
    }

    /// <summary>A read can end in the middle of a scan, which the next one completes.</summary>
    private void ReadSamples(int count, IScanSink sink)
    {
        ReadOnlySpan<byte> data = _link.Exchange(MccCommand.ScanData, [(byte)count, (byte)(count >> 8)], 2 * count);
        for (int i = 0; i < count; i++)
        {
            _scan[_filled] = _model.Code(BinaryPrimitives.ReadUInt16LittleEndian(data[(2 * i)..]));
            _filled = (_filled + 1) % _scan.Length;
            if (_filled == 0)
                sink.Add(_scan);
        }
    }
}
