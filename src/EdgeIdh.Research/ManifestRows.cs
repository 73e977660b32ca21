using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;

namespace EdgeIdh.Research;

internal static class ManifestRows
{
    /// <summary>
    /// How to read one file of a folder. The row's own map and rate come before the folder's. A rate is meant for
    /// tables; other files have their own.
    /// </summary>
    public static InputOptions OptionsFrom(this ManifestRow row, InputOptions folderOptions) => folderOptions with
    {
        CuffPath = row.CuffPath,
        Map = row.Map.UnionBy(folderOptions.Map, pair => pair.Key).ToDictionary(),
        RateHz = SignalFiles.IsTable(row.SignalPath) ? row.RateHz ?? folderOptions.RateHz : null,
    };

    /// <summary>
    /// The manifest's code, else the recording's. Failing both, a sub-folder's files are one patient's.
    /// </summary>
    public static string PatientOf(this ManifestRow row, string? recordedCode) =>
        row.Patient ?? (string.IsNullOrEmpty(recordedCode) ? row.Name.Split('/', '\\')[0] : recordedCode);
}
