using EdgeIdh.Signals;

namespace EdgeIdh.Hardware;

public enum ConverterKind
{
    Mcc128,
    Mcc118,
    Iio,
    Mcp3208,

    /// <summary>A chair that works from cuff readings alone.</summary>
    None,
}

/// <summary>One analogue input: its value is (volts at the converter × divider − zero) × units a volt.</summary>
public sealed record InputSettings(Role Role, int Channel)
{
    /// <summary>A 15 psi transducer's span is 4 V.</summary>
    private const double MmHgPerV = 15 * 51.715 / 4;

    public double Divider { get; init; } = 1;

    /// <summary>A transducer rests at 0.5 V, and the ring's amplifier at half its supply.</summary>
    public double ZeroV { get; init; } = IsLineRole(Role) ? 0.5 : Role == Role.Ring ? 2.5 : 0;

    public double UnitsPerV { get; init; } = Role switch
    {
        Role.ArterialLine => -MmHgPerV,
        Role.VenousLine => MmHgPerV,

        // Continuous pressure monitors give 1 V for 100 mmHg, and ECG outputs 1 V for 1 mV.
        Role.Abp => 100,
        _ => 1,
    };

    /// <summary>Outside these the sensor is on its own rail, or unplugged.</summary>
    public double LowestV { get; init; } = IsLineRole(Role) ? 0.2 : double.NegativeInfinity;

    public double HighestV { get; init; } = IsLineRole(Role) ? 4.8 : double.PositiveInfinity;

    public bool IsLine => IsLineRole(Role);

    private static bool IsLineRole(Role role) => role is Role.ArterialLine or Role.VenousLine;
}

/// <summary>The BCM numbers of the panel's pins.</summary>
public sealed record PanelPins(
    int Red = 17, int Yellow = 27, int Cyan = 22, int Green = 25, int Buzzer = 23, int Button = 24);

/// <summary>What is fitted at a chair, and how it is wired. The defaults are the design in <c>hardware/</c>.</summary>
public sealed record HardwareSettings
{
    public ConverterKind Converter { get; init; }

    public double RateHz { get; init; } = 1000;

    /// <summary>In rising order of channel, as converters scan them.</summary>
    public IReadOnlyList<InputSettings> Inputs
    {
        get;
        init => field = [.. value.OrderBy(input => input.Channel)];
    } = [new(Role.Ring, 0), new(Role.Ppg, 1), new(Role.ArterialLine, 3), new(Role.VenousLine, 4)];

    /// <summary>An MCC HAT's address jumpers.</summary>
    public int Address { get; init; }

    /// <summary>An MCC 128's range either side of zero: 10, 5, 2 or 1.</summary>
    public int RangeV { get; init; } = 5;

    /// <summary>An MCP3208's reference.</summary>
    public double ReferenceV { get; init; } = 3.3;

    /// <summary>The PPG comes from a MAX30102 beside the MCP3208.</summary>
    public bool Max30102 { get; init; }

    public string? IioDevice { get; init; }

    public string? IioTrigger { get; init; }

    /// <summary>Null for a chair with no lamp, buzzer or button.</summary>
    public PanelPins? Panel { get; init; } = new();

    public string? BluetoothCuff { get; init; }

    public string? SerialCuff { get; init; }

    /// <summary>The site allows the chair to inflate a serial cuff.</summary>
    public bool MayInflate { get; init; }

    public TimeSpan LeastCuffInterval { get; init; } = TimeSpan.FromMinutes(3);
}
