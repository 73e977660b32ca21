using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

namespace EdgeIdh.Hardware.Converters.Iio;

/// <summary>The attributes of an IIO device or trigger, each a small file.</summary>
internal sealed record IioFolder(string Location)
{
    private const string Devices = "/sys/bus/iio/devices";

    /// <summary>Finds one by its name, since numbers change from boot to boot.</summary>
    /// <param name="kind">How its folder's name starts.</param>
    public static IioFolder Find(IBoard board, string kind, string name)
    {
        string devices = board.Locate(Devices);
        IioFolder[] all = Directory.Exists(devices) ? [.. Directory.GetDirectories(devices, $"{kind}*").Order().Select(path => new IioFolder(path))] : [];
        string others = all.Length == 0 ? "" : $", or use one of: {string.Join(", ", all.Select(folder => folder.Text("name")))}";
        return all.FirstOrDefault(folder => folder.Text("name") == name) ?? throw new BadInputException($"{Devices}: no {kind} is named \"{name}\". Load its driver or overlay{others}.");
    }

    public bool Has(string attribute) => File.Exists(Path.Combine(Location, attribute));

    public string? Text(string attribute) => Has(attribute) ? File.ReadAllText(Path.Combine(Location, attribute)).Trim() : null;

    public double? Number(string attribute) => double.TryParse(Text(attribute), CultureInfo.InvariantCulture, out double value) ? value : null;

    public void Write(string attribute, string value)
    {
        string path = Path.Combine(Location, attribute);
        try
        {
            using var file = new FileStream(path, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            file.Write(System.Text.Encoding.ASCII.GetBytes(value));
        }
        catch (UnauthorizedAccessException error)
        {
            throw new BadInputException($"{path}: this user may not write it. Add a udev rule that gives the device's files to one of the user's groups.", error);
        }
        catch (IOException error)
        {
            throw new BadInputException($"{path}: it refused \"{value}\" ({error.Clause()}). Check hardware.iio, the rate and the channels against what the device supports.", error);
        }
    }
}
