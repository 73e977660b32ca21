using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Sampling;

/// <summary>One sensor's way from codes to volts to physical units.</summary>
internal sealed class Input
{
    private readonly CodeScale _scale;

    /// <param name="terminal">Where it is wired, in a technician's words.</param>
    /// <param name="unit">What the scale gives, for a sensor that has no volts.</param>
    public Input(InputSettings settings, CodeScale scale, string terminal, string? unit = null)
    {
        _scale = scale;
        Settings = settings;
        Terminal = terminal;
        RawUnit = unit ?? "V";
        double voltsPerCode = scale.VoltsPerCode * settings.Divider;
        unit ??= settings.Role switch { Role.Ring or Role.Ppg => "V", Role.Ecg => "mV", _ => "mmHg" };
        Steps = new Quantisation(1 / (voltsPerCode * settings.UnitsPerV), (settings.ZeroV - Volts(0)) / voltsPerCode);
        Channel = new Channel(settings.Role, settings.Role.Name(), unit, Steps);
    }

    public InputSettings Settings { get; }

    public string Terminal { get; }

    public string RawUnit { get; }

    public Quantisation Steps { get; }

    public Channel Channel { get; }

    /// <summary>At the sensor, before any divider.</summary>
    public double Volts(double code) => (code * _scale.VoltsPerCode + _scale.VoltsAtZero) * Settings.Divider;

    /// <summary>False for a code that is missing, or on a rail of the converter or of the sensor.</summary>
    public bool IsInRange(double code)
    {
        double volts = Volts(code);
        bool converterInRange = code > _scale.LowestCode && code < _scale.HighestCode;
        return converterInRange && volts >= Settings.LowestV && volts <= Settings.HighestV;
    }
}
