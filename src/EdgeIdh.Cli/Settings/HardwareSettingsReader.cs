using EdgeIdh.Contracts;
using EdgeIdh.Hardware;
using EdgeIdh.Signals;

namespace EdgeIdh.Cli.Settings;

/// <summary>The names and ranges of the settings that say what is fitted at a chair.</summary>
internal static class HardwareSettingsReader
{
    public static HardwareSettings Read(SettingValues values)
    {
        var basis = new HardwareSettings();
        bool max30102 = values.Switch("hardware.max30102") ?? false;
        ConverterKind converter = values.Choice<ConverterKind>("hardware.converter") ?? basis.Converter;
        int? UsualChannel(Role role) => converter == ConverterKind.None || (role == Role.Ppg && max30102) ? null : basis.Inputs.FirstOrDefault(input => input.Role == role)?.Channel;

        var settings = new HardwareSettings
        {
            Converter = converter,
            RateHz = values.Number("hardware.rate_hz", 125, 2000) ?? basis.RateHz,
            Inputs = [.. Enum.GetValues<Role>().Where(role => role != Role.Sbp).Select(role => Input(values, role, UsualChannel(role))).OfType<InputSettings>()],
            Address = (int?)values.WholeNumber("hardware.address", 0, 7) ?? basis.Address,
            RangeV = (int?)values.WholeNumber("hardware.range_v", 1, 10) ?? basis.RangeV,
            ReferenceV = values.Number("hardware.reference_v", 0.25, 5.5) ?? basis.ReferenceV,
            Max30102 = max30102,
            IioDevice = values.Text("hardware.iio.device"),
            IioTrigger = values.Text("hardware.iio.trigger"),
            Panel = Panel(values),
            BluetoothCuff = values.Text("hardware.cuff.bluetooth"),
            SerialCuff = values.Text("hardware.cuff.serial"),
            MayInflate = values.Switch("hardware.cuff.may_inflate") ?? basis.MayInflate,
            LeastCuffInterval = TimeSpan.FromSeconds(values.Number("hardware.cuff.least_interval_s", 60, 3600) ?? basis.LeastCuffInterval.TotalSeconds),
        };
        Wiring.Check(settings);
        return settings;
    }

    private static InputSettings? Input(SettingValues values, Role role, int? usualChannel)
    {
        string key = $"hardware.inputs.{role.Name()}";
        int? channel = values.Text($"{key}.channel") == "none" ? null : (int?)values.WholeNumber($"{key}.channel", 0, 63) ?? usualChannel;
        var basis = new InputSettings(role, channel ?? 0);
        InputSettings input = basis with
        {
            Divider = values.Number($"{key}.divider", 0.01, 100) ?? basis.Divider,
            ZeroV = values.Number($"{key}.zero_v", -100, 100) ?? basis.ZeroV,
            UnitsPerV = values.Number($"{key}.units_per_v", -1e6, 1e6) ?? basis.UnitsPerV,
            LowestV = values.Number($"{key}.lowest_v", -100, 100) ?? basis.LowestV,
            HighestV = values.Number($"{key}.highest_v", -100, 100) ?? basis.HighestV,
        };
        return channel is null ? null : input;
    }

    private static PanelPins? Panel(SettingValues values)
    {
        int Pin(string name, int usual) => (int?)values.WholeNumber($"hardware.panel.{name}", 0, 27) ?? usual;

        var basis = new PanelPins();
        var pins = new PanelPins(
            Pin("red", basis.Red), Pin("yellow", basis.Yellow), Pin("cyan", basis.Cyan), Pin("green", basis.Green), Pin("buzzer", basis.Buzzer), Pin("button", basis.Button));
        return values.Switch("hardware.panel.fitted") ?? true ? pins : null;
    }
}
