using System.ComponentModel.DataAnnotations;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware;
using EdgeIdh.Signals;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

internal sealed class HardwareOptions(HardwareSettings usual)
{
    public ConverterKind Converter { get; set; } = usual.Converter;

    [Range(125.0, 2000)]
    public double RateHz { get; set; } = usual.RateHz;

    [Range(0, 7)]
    public int Address { get; set; } = usual.Address;

    [Range(1, 10)]
    public int RangeV { get; set; } = usual.RangeV;

    [Range(0.25, 5.5)]
    public double ReferenceV { get; set; } = usual.ReferenceV;

    public bool Max30102 { get; set; }
}

/// <summary>Each null is left as the role has it.</summary>
internal sealed class AnalogueInputOptions
{
    [Range(0.01, 100)]
    public double? Divider { get; set; }

    [Range(-100.0, 100)]
    public double? ZeroV { get; set; }

    [Range(-1e6, 1e6)]
    public double? UnitsPerV { get; set; }

    [Range(-100.0, 100)]
    public double? LowestV { get; set; }

    [Range(-100.0, 100)]
    public double? HighestV { get; set; }
}

internal sealed class PanelOptions(PanelPins usual)
{
    private const int HighestPin = 27;

    public bool Fitted { get; set; } = true;

    [Range(0, HighestPin)]
    public int Red { get; set; } = usual.Red;

    [Range(0, HighestPin)]
    public int Yellow { get; set; } = usual.Yellow;

    [Range(0, HighestPin)]
    public int Cyan { get; set; } = usual.Cyan;

    [Range(0, HighestPin)]
    public int Green { get; set; } = usual.Green;

    [Range(0, HighestPin)]
    public int Buzzer { get; set; } = usual.Buzzer;

    [Range(0, HighestPin)]
    public int Button { get; set; } = usual.Button;
}

internal sealed class CuffLinkOptions(HardwareSettings usual)
{
    public bool MayInflate { get; set; } = usual.MayInflate;

    [Range(60.0, 3600)]
    public double LeastIntervalS { get; set; } = usual.LeastCuffInterval.TotalSeconds;
}

/// <summary>The settings that say what is fitted at a chair.</summary>
internal static class HardwareSection
{
    private const int HighestChannel = 63;

    public static HardwareSettings Read(SettingValues values)
    {
        var usual = new HardwareSettings();
        var board = values.Bind("hardware", new HardwareOptions(usual), (given, options) => given.Bind(options));
        var cuff = values.Bind("hardware.cuff", new CuffLinkOptions(usual), (given, options) => given.Bind(options));
        IEnumerable<InputSettings?> inputs = Enum.GetValues<Role>()
            .Where(role => role != Role.Sbp)
            .Select(role => ReadInput(values, role, UsualChannel(usual, board, role)));

        var settings = new HardwareSettings
        {
            Converter = board.Converter,
            RateHz = board.RateHz,
            Inputs = [.. inputs.OfType<InputSettings>()],
            Address = board.Address,
            RangeV = board.RangeV,
            ReferenceV = board.ReferenceV,
            Max30102 = board.Max30102,
            IioDevice = values.Text("hardware.iio.device"),
            IioTrigger = values.Text("hardware.iio.trigger"),
            Panel = ReadPanel(values),
            BluetoothCuff = values.Text("hardware.cuff.bluetooth"),
            SerialCuff = values.Text("hardware.cuff.serial"),
            MayInflate = cuff.MayInflate,
            LeastCuffInterval = TimeSpan.FromSeconds(cuff.LeastIntervalS),
        };
        Wiring.Check(settings);
        return settings;
    }

    private static int? UsualChannel(HardwareSettings usual, HardwareOptions board, Role role)
    {
        if (board.Converter == ConverterKind.None || (role == Role.Ppg && board.Max30102))
            return null;
        return usual.Inputs.FirstOrDefault(input => input.Role == role)?.Channel;
    }

    private static InputSettings? ReadInput(SettingValues values, Role role, int? usualChannel)
    {
        string section = $"hardware.inputs.{role.Name()}";
        var options = values.Bind(section, new AnalogueInputOptions(), (given, options) => given.Bind(options));
        string channelKey = $"{section}.channel";
        int? wiredTo = values.Text(channelKey) is null ? usualChannel : values.Parsed(channelKey, ParseChannel);
        if (wiredTo is not { } channel)
            return null;

        var usual = new InputSettings(role, channel);
        return usual with
        {
            Divider = options.Divider ?? usual.Divider,
            ZeroV = options.ZeroV ?? usual.ZeroV,
            UnitsPerV = options.UnitsPerV ?? usual.UnitsPerV,
            LowestV = options.LowestV ?? usual.LowestV,
            HighestV = options.HighestV ?? usual.HighestV,
        };
    }

    private static int? ParseChannel(string text) =>
        text == "none" ? null : (int)Numbers.Whole(text, 0, HighestChannel);

    private static PanelPins? ReadPanel(SettingValues values)
    {
        var usual = new PanelOptions(new PanelPins());
        PanelOptions panel = values.Bind("hardware.panel", usual, (given, options) => given.Bind(options));
        if (!panel.Fitted)
            return null;
        return new PanelPins(panel.Red, panel.Yellow, panel.Cyan, panel.Green, panel.Buzzer, panel.Button);
    }
}
