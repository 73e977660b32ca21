using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware;

/// <summary>Refuses settings that no wiring could match, before any pin is driven.</summary>
public static partial class Wiring
{
    /// <exception cref="BadInputException">Two things clash, or something needed is missing.</exception>
    public static void Check(HardwareSettings settings)
    {
        if ((InputProblem(settings) ?? DeviceProblem(settings) ?? PinProblem(settings)) is { } problem)
            throw new BadInputException(problem);
    }

    private static string? InputProblem(HardwareSettings settings)
    {
        if (settings.Converter == ConverterKind.None)
        {
            return settings.Inputs is [var stray, ..]
                ? $"{KeyOf(stray)}.channel: this chair has no converter. Leave this out, or set hardware.converter."
                : null;
        }

        if (settings.Inputs.Count == 0)
            return "hardware.inputs: no role has a channel. Give at least one, or set hardware.converter to none.";

        foreach (InputSettings input in settings.Inputs)
        {
            if (InputProblem(input, settings) is { } problem)
                return $"{KeyOf(input)}.{problem}";
        }

        return null;
    }

    private static string KeyOf(InputSettings input) => $"hardware.inputs.{input.Role.Name()}";

    private static string? InputProblem(InputSettings input, HardwareSettings settings)
    {
        int channel = input.Channel;
        InputSettings first = settings.Inputs.First(other => other.Channel == channel);
        if (first != input)
            return $"channel: channel {channel} is also {first.Role.Name()}'s. Give each role a channel of its own.";
        if (channel > 7 && settings.Converter != ConverterKind.Iio)
            return $"channel: the {settings.Converter.Name()} has no channel {channel}. Give 0 to 7.";
        if (Math.Abs(input.UnitsPerV) < 1e-6)
            return "units_per_v: with 0, every sample would be 0. Give the sensor's scale.";
        if (input.LowestV >= input.HighestV)
            return "lowest_v: it is not below highest_v. Give the sensor's working range.";
        if (input.Role == Role.Ppg && settings.Max30102)
            return "channel: the PPG comes from the MAX30102. Leave this out.";
        return null;
    }

    private static string? DeviceProblem(HardwareSettings settings) => settings switch
    {
        { RangeV: not (1 or 2 or 5 or 10) } =>
            $"hardware.range_v: the MCC 128 has no range of {settings.RangeV} V. Give 1, 2, 5 or 10.",
        { Max30102: true, Converter: not ConverterKind.Mcp3208 } =>
            "hardware.max30102: it works only beside an MCP3208. " +
            "Set hardware.converter to mcp3208, or use an analogue PPG.",
        { Converter: ConverterKind.Iio, IioDevice: null } =>
            "hardware.iio.device: it is missing. Give the name in /sys/bus/iio/devices/iio:deviceN/name.",
        { BluetoothCuff: not null, SerialCuff: not null } =>
            "hardware.cuff: a chair has one cuff. Keep either bluetooth or serial.",
        { BluetoothCuff: { } address } when !BluetoothAddress().IsMatch(address) =>
            $"hardware.cuff.bluetooth: \"{address}\" is not an address. " +
            "Give it as 'bluetoothctl devices' shows it, such as 00:1A:2B:3C:4D:5E.",
        { MayInflate: true, SerialCuff: null } =>
            "hardware.cuff.may_inflate: only a serial cuff can be asked to measure. " +
            "Give hardware.cuff.serial, or leave this out.",
        _ => null,
    };

    private static string? PinProblem(HardwareSettings settings)
    {
        if (settings.Panel is not { } panel)
            return null;

        Dictionary<int, string> users = [];
        void Reserve(string user, params int[] pins) => Array.ForEach(pins, pin => users[pin] = user);

        Reserve("the HAT EEPROM's bus", 0, 1);
        if (settings.Max30102)
            Reserve("the I2C bus", 2, 3);
        if (settings.Converter is not (ConverterKind.Iio or ConverterKind.None))
            Reserve("the SPI bus", 7, 8, 9, 10, 11);
        if (settings.Converter is ConverterKind.Mcc128 or ConverterKind.Mcc118)
            Reserve("the MCC HAT", 12, 13, 16, 20, 26);
        if (settings.SerialCuff is "/dev/serial0" or "/dev/ttyAMA0" or "/dev/ttyS0")
            Reserve("the cuff's serial port", 14, 15);

        (string Name, int Pin)[] pins =
        [
            ("red", panel.Red), ("yellow", panel.Yellow), ("cyan", panel.Cyan), ("green", panel.Green),
            ("buzzer", panel.Buzzer), ("button", panel.Button),
        ];
        foreach ((string name, int pin) in pins)
        {
            if (!users.TryAdd(pin, $"hardware.panel.{name}"))
                return $"hardware.panel.{name}: GPIO {pin} is also used by {users[pin]}. Choose a free pin.";
        }

        return null;
    }

    [GeneratedRegex(@"\A[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}\z")]
    private static partial Regex BluetoothAddress();
}
