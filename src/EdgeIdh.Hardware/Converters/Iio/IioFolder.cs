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
        string[] paths = Directory.Exists(devices) ? Directory.GetDirectories(devices, $"{kind}*") : [];
        List<IioFolder> all = [.. paths.Order().Select(path => new IioFolder(path))];
        if (all.Find(folder => folder.Text("name") == name) is { } found)
            return found;

        string names = string.Join(", ", all.Select(folder => folder.Text("name")));
        string others = all.Count == 0 ? "" : $", or use one of: {names}";
        throw new BadInputException($"{Devices}: no {kind} is named \"{name}\". Load its driver or overlay{others}.");
    }

    public bool Has(string attribute) => File.Exists(Path.Combine(Location, attribute));

    public string? Text(string attribute) =>
        Has(attribute) ? File.ReadAllText(Path.Combine(Location, attribute)).Trim() : null;

    public double? Number(string attribute) =>
        double.TryParse(Text(attribute), CultureInfo.InvariantCulture, out double value) ? value : null;

    public BadInputException Refusal(string why) => new($"{Location}: {why}");

    public void Write(string attribute, string value)
    {
        string path = Path.Combine(Location, attribute);
        try
        {
            using var file = new FileStream(
                path, FileMode.Truncate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            file.Write(System.Text.Encoding.ASCII.GetBytes(value));
        }
        catch (UnauthorizedAccessException error)
        {
            const string Remedy = "Add a udev rule that gives the device's files to one of the user's groups.";
            throw new BadInputException($"{path}: this user may not write it. {Remedy}", error);
        }
        catch (IOException error)
        {
            const string Remedy = "Check hardware.iio, the rate and the channels against what the device supports.";
            throw new BadInputException($"{path}: it refused \"{value}\" ({error.Clause()}). {Remedy}", error);
        }
    }
}
