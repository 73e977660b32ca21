using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters.Mcc;

/// <summary>The factory's slopes and offsets (in codes), from the copy that Linux keeps of a HAT's EEPROM.</summary>
internal sealed record MccCalibration(string Serial, string Date, double[] Slopes, double[] Offsets)
{
    private const int HeaderBytes = 12, AtomHeaderBytes = 8, CrcBytes = 2;
    private const int VendorAtom = 1, CustomAtom = 4, ProductAt = 16;

    public static MccCalibration Nominal(MccModel model) =>
        new("", "", [.. Enumerable.Repeat(1.0, model.Calibrations)], new double[model.Calibrations]);

    /// <returns>Null if there is none that is whole and is this product's.</returns>
    public static MccCalibration? Find(IBoard board, MccModel model, int address)
    {
        if (address == 0 && Try(() => FromDeviceTree(board.Locate("/proc/device-tree/hat"), model)) is { } found)
            return found;
        return Try(() => FromImage(File.ReadAllBytes(board.Locate($"/etc/mcc/hats/eeprom_{address}.bin")), model));
    }

    public CodeScale Scale(int index, double rangeV, int codes) =>
        new(Slopes[index] * 2 * rangeV / codes, Offsets[index] * 2 * rangeV / codes - rangeV, 0, codes - 1);

    private static MccCalibration? FromDeviceTree(string folder, MccModel model)
    {
        string product = File.ReadAllText(Path.Combine(folder, "product_id")).TrimEnd('\0');
        if (Convert.ToInt32(product, 16) != model.Product)
            return null;
        return FromJson(File.ReadAllBytes(Path.Combine(folder, "custom_0")), model);
    }

    private static MccCalibration? FromImage(ReadOnlySpan<byte> image, MccModel model)
    {
        if (!image.StartsWith("R-Pi"u8))
            return null;

        int product = 0;
        int atoms = BinaryPrimitives.ReadUInt16LittleEndian(image[6..]);
        ReadOnlySpan<byte> rest = image[HeaderBytes..];
        for (int atom = 0; atom < atoms; atom++)
        {
            int type = BinaryPrimitives.ReadUInt16LittleEndian(rest);
            int length = BinaryPrimitives.ReadInt32LittleEndian(rest[4..]);
            ReadOnlySpan<byte> data = rest.Slice(AtomHeaderBytes, length - CrcBytes);
            if (type == VendorAtom)
                product = BinaryPrimitives.ReadUInt16LittleEndian(data[ProductAt..]);
            if (type == CustomAtom && product == model.Product)
                return FromJson(data, model);
            rest = rest[(AtomHeaderBytes + length)..];
        }

        return null;
    }

    private static MccCalibration? FromJson(ReadOnlySpan<byte> text, MccModel model)
    {
        using JsonDocument json = JsonDocument.Parse(Encoding.UTF8.GetString(text).TrimEnd('\0'));
        JsonElement calibration = json.RootElement.GetProperty("calibration");
        double[] Numbers(string name) =>
            [.. calibration.GetProperty(name).EnumerateArray().Select(number => number.GetDouble())];

        double[] slopes = Numbers("slopes");
        double[] offsets = Numbers("offsets");
        bool isWhole = slopes.Length == model.Calibrations && offsets.Length == model.Calibrations;
        if (!isWhole || !slopes.All(slope => slope is > 0.5 and < 2))
            return null;
        return new($"{json.RootElement.GetProperty("serial")}", $"{calibration.GetProperty("date")}", slopes, offsets);
    }

    private static MccCalibration? Try(Func<MccCalibration?> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error.IsOfDevice()
            || error is JsonException or KeyNotFoundException or FormatException or OverflowException
                or ArgumentException)
        {
            return null;
        }
    }
}
