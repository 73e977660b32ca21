using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;

namespace EdgeIdh.Research;

internal static class ManifestRows
{
    /// <summary>How to read one file of a folder. A rate is meant for its tables; other files have their own.</summary>
    public static InputOptions OptionsFrom(this ManifestRow row, InputOptions folderOptions) => folderOptions with
    {
        CuffPath = row.CuffPath,
        RateHz = SignalFiles.IsTable(row.SignalPath) ? folderOptions.RateHz : null,
    };
}
