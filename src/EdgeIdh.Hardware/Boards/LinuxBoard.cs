using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Device.Spi;
using System.Runtime.InteropServices;
using EdgeIdh.Contracts;
using Tmds.DBus.Protocol;

namespace EdgeIdh.Hardware.Boards;

/// <summary>The machine that this runs on.</summary>
/// <param name="root">Where its file system starts.</param>
public sealed class LinuxBoard(string root = "/") : IBoard
{
    public TimeProvider Time => TimeProvider.System;

    public string SystemBus => DBusAddress.System ?? "unix:path=/run/dbus/system_bus_socket";

    public string Locate(string path) => Path.Join(root.TrimEnd('/'), path);

    public void Sleep(TimeSpan duration) => Thread.Sleep(duration);

    // The library opens a bus only at its first transfer, and then says little of why it could not.
    public SpiDevice OpenSpi(SpiConnectionSettings settings)
    {
        const string Remedy = "Turn SPI on (dtparam=spi=on in /boot/firmware/config.txt) and reboot.";
        DeviceFile.Require(Locate(DeviceFile.Of(settings)), "spi", Remedy);
        return SpiDevice.Create(settings);
    }

    public I2cDevice OpenI2c(I2cConnectionSettings settings)
    {
        const string Remedy = "Turn I2C on (sudo raspi-config nonint do_i2c 0) and reboot.";
        DeviceFile.Require(Locate(DeviceFile.Of(settings)), "i2c", Remedy);
        return I2cDevice.Create(settings);
    }

    // The library's own choice of driver and chip is wrong on a Pi 5, where the chip's number moves between kernels.
    public GpioController OpenGpio()
    {
        const string Remedy = "Run this on a Raspberry Pi 3, 4 or 5.";
        string? firstChip = Directory.EnumerateFiles(Locate("/dev"), "gpiochip*").Order().FirstOrDefault();
        DeviceFile.Require(firstChip ?? Locate("/dev/gpiochip0"), "gpio", Remedy);
        bool hasVersion2 = IsInstalled("libgpiod.so.3");
        if (!hasVersion2 && !IsInstalled("libgpiod.so.2"))
        {
            throw new BadInputException(
                "libgpiod.so.3: the GPIO library is missing. " +
                "Install it: sudo apt install libgpiod3 (libgpiod2 on Debian 12).");
        }

        var chips = hasVersion2 ? LibGpiodV2Driver.GetAvailableChips() : LibGpiodDriver.GetAvailableChips();
        GpioChipInfo header = HeaderAmong(chips) ?? throw new BadInputException(
            $"/dev/gpiochip*: none of the {chips.Count} GPIO chips is a 40-pin header's. {Remedy}");
        return new GpioController(hasVersion2 ? new LibGpiodV2Driver(header.Id) : new LibGpiodDriver(header.Id));
    }

    internal static GpioChipInfo? HeaderAmong(IEnumerable<GpioChipInfo> chips) =>
        chips.FirstOrDefault(chip => chip.Label is "pinctrl-rp1" or "pinctrl-bcm2711" or "pinctrl-bcm2835");

    private static bool IsInstalled(string library) => NativeLibrary.TryLoad(library, out _);
}
