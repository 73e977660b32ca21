using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Service;

/// <summary>What was measured of one pressure transducer.</summary>
/// <param name="Spanned">Null while the slope is still the nominal one.</param>
public sealed record TransducerCalibration(
    int Channel,
    double ZeroV,
    DateTimeOffset Zeroed,
    [property: JsonPropertyName("mmhg_per_v")] double? MmHgPerV = null,
    DateTimeOffset? Spanned = null);

/// <summary>The file <c>calibration.json</c> in a chair's data folder: its transducers, by role.</summary>
public sealed record Calibration(int Version, Dictionary<string, TransducerCalibration> Transducers)
{
    private const int PresentVersion = 1;

    public static string PathIn(string dataPath) => Path.Combine(dataPath, "calibration.json");

    /// <summary>Empty if there is no file yet.</summary>
    /// <exception cref="BadInputException">The file is damaged, or of a later version.</exception>
    public static Calibration Load(string dataPath)
    {
        string path = PathIn(dataPath);
        if (!File.Exists(path))
            return new Calibration(PresentVersion, []);

        try
        {
            using JsonDocument json = JsonDocument.Parse(File.ReadAllBytes(path));
            if (json.RootElement.GetProperty("version").GetInt32() > PresentVersion)
            {
                throw new BadInputException(
                    $"{path}: a later version of EdgeIdh wrote it. " +
                    "Update EdgeIdh, or move the file away and calibrate again.");
            }

            Calibration found = json.Deserialize(CalibrationJson.Default.Calibration)!;
            if (!found.Transducers.Values.All(IsPossible))
                throw new JsonException("No transducer has such a zero or slope.");
            return found;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or IOException or UnauthorizedAccessException)
        {
            const string Remedy = "Move it away, and run 'edgeidh calibrate zero'.";
            throw new BadInputException(
                $"{path}: it cannot be read as a calibration ({error.Clause()}). {Remedy}", error);
        }
    }

    /// <summary>Null unless it was made on the channel that the input is on now.</summary>
    public TransducerCalibration? Of(InputSettings input)
    {
        TransducerCalibration? found = Transducers.GetValueOrDefault(input.Role.Name());
        return input.IsLine && found?.Channel == input.Channel ? found : null;
    }

    public HardwareSettings ApplyTo(HardwareSettings settings) =>
        settings with { Inputs = [.. settings.Inputs.Select(Calibrated)] };

    public Calibration With(Role role, TransducerCalibration transducer) =>
        this with { Transducers = new(Transducers) { [role.Name()] = transducer } };

    /// <summary>A power cut leaves the old file or the new one, never a part of either.</summary>
    public void Save(string dataPath)
    {
        Directory.CreateDirectory(dataPath);
        string path = PathIn(dataPath), draft = $"{path}.new";
        using (var file = new FileStream(draft, FileMode.Create))
        {
            JsonSerializer.Serialize(file, this, CalibrationJson.Default.Calibration);
            file.Write("\n"u8);
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }

    private static bool IsPossible(TransducerCalibration? transducer) =>
        transducer is { ZeroV: >= -100 and <= 100 } && Math.Abs(transducer.MmHgPerV ?? 1) is > 1e-6 and <= 1e6;

    private InputSettings Calibrated(InputSettings input) => Of(input) is { } found
        ? input with { ZeroV = found.ZeroV, UnitsPerV = found.MmHgPerV ?? input.UnitsPerV }
        : input;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Calibration))]
internal sealed partial class CalibrationJson : JsonSerializerContext;
