using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Hardware.Converters.Iio;
using EdgeIdh.Hardware.Converters.Kit;
using EdgeIdh.Hardware.Converters.Mcc;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Sampling;

/// <summary>The converter that the settings name and the sensors on it, held by one program at a time.</summary>
public sealed class Sensors : IDisposable
{
    private const string LockPath = "/run/lock/edgeidh-converter.lock";

    private readonly IDisposable? _lock;

    /// <exception cref="BadInputException">The converter is missing, forbidden, in use or another product.</exception>
    public Sensors(IBoard board, HardwareSettings settings)
    {
        // A second program would stop the first one's scan in the middle of a treatment.
        if (settings.Converter != ConverterKind.None)
        {
            _lock = LockFile.TryTake(board.Locate(LockPath))
                ?? throw new BadInputException($"{LockPath}: another edgeidh is using the converter. Stop it first.");
        }

        Board = board;
        try
        {
            Converter = Open(board, settings);
        }
        catch
        {
            _lock?.Dispose();
            throw;
        }

        List<Input> inputs = [];
        foreach ((int i, InputSettings input) in settings.Inputs.Index())
        {
            string marked = Converter.LabelOf(input.Channel) is { } label ? $", marked {label}" : "";
            inputs.Add(new Input(input, Converter.Scales[i], $"channel {input.Channel}{marked}"));
        }

        if (settings.Max30102)
            inputs.Add(new Input(new InputSettings(Role.Ppg, -1), Converter.Scales[^1], "the MAX30102", "uA"));
        Inputs = inputs;
        Layout = new SignalLayout(Converter.RateHz, [.. Inputs.Select(input => input.Channel)]);
    }

    public SignalLayout Layout { get; }

    public string Identity => Converter.Identity;

    /// <summary>What a technician should put right, though it works; or null.</summary>
    public string? Caution => Converter.Caution;

    /// <summary>The scatter of the time between reads; null for a converter with a clock of its own.</summary>
    public double? JitterMs => Converter.Timing?.JitterMs;

    internal IBoard Board { get; }

    internal IConverter Converter { get; }

    internal IReadOnlyList<Input> Inputs { get; }

    /// <summary>Starts sampling. Dispose of one source before asking for the next.</summary>
    public SensorSource Start() => new(this, new Acquisition(Converter, Board));

    public void Dispose()
    {
        Converter.Dispose();
        _lock?.Dispose();
    }

    private static IConverter Open(IBoard board, HardwareSettings settings) => settings.Converter switch
    {
        ConverterKind.Mcc128 => new MccHat(board, MccModel.Mcc128, settings),
        ConverterKind.Mcc118 => new MccHat(board, MccModel.Mcc118, settings),
        ConverterKind.Iio => new IioAdc(board, settings),
        ConverterKind.None => new NoConverter(board),
        _ => new Mcp3208Kit(board, settings),
    };
}
