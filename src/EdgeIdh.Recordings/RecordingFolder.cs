using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Formats.Wfdb;

namespace EdgeIdh.Recordings;

/// <summary>Finds the recordings in a folder and below it, as against the files that only go with them.</summary>
internal static class RecordingFolder
{
    public const string TruthName = "truth.csv";

    private static readonly string[] TableExtensions = [".csv", ".tsv", ".txt", ".xlsx", ".csv.gz", ".tsv.gz", ".txt.gz"];

    /// <param name="everyTable">False to take a table only with its cuff file or as a Finometer's export, so that no stray CSV passes for a session.</param>
    public static IEnumerable<string> Find(string folder, bool everyTable)
    {
        var listing = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        string[] files = [.. Directory.EnumerateFiles(folder, "*", listing).Order(StringComparer.Ordinal)];

        // A folder with these two holds an analysis's results.
        HashSet<string?> results = [.. files.Where(file => Path.GetFileName(file) == "summary.json" && File.Exists(Path.Combine(Path.GetDirectoryName(file)!, "features.csv"))).Select(Path.GetDirectoryName)];
        HashSet<string> parts = new(files.Where(file => Files.KindByName(file) == FileKind.Wfdb).SelectMany(PartsOf), StringComparer.OrdinalIgnoreCase);
        return files.Where(file => !parts.Contains(file) && (Files.KindByName(file) != FileKind.Other || (TableStem(file) is { } stem
            ? !IsCompanion(file, stem) && !(results.Contains(Path.GetDirectoryName(file)) && IsResult(file)) && (everyTable || CuffFor(file) is not null || IsBeatExport(file))
            : IsMarked(file))));
    }

    /// <summary><c>NAME.cuff.csv</c> beside <c>NAME.edf</c>, or the same in another kind of table.</summary>
    public static string? CuffFor(string file) => TableAt((TableStem(file) ?? Path.ChangeExtension(file, null)) + ".cuff");

    public static string? TableAt(string stem) => TableExtensions.Select(extension => stem + extension).FirstOrDefault(File.Exists)
        ?? TableExtensions.Take(1).Select(extension => Files.InAnyCase(stem + extension)).First();

    private static string? TableStem(string file) =>
        Array.Find(TableExtensions, extension => file.EndsWith(extension, StringComparison.OrdinalIgnoreCase)) is { } found ? file[..^found.Length] : null;

    // Excel keeps a lock file, ~$NAME, beside a workbook that is open.
    private static bool IsCompanion(string file, string stem) =>
        stem.EndsWith(".cuff", StringComparison.OrdinalIgnoreCase) || Path.GetFileName(file) is TruthName or ['~', '$', ..] || Path.GetFileName(stem).ToLowerInvariant() is "readme" or "license" or "licence";

    private static bool IsResult(string file) => Path.GetFileName(file) is "beats.csv" or "features.csv" or "pressure.csv" or "cuff.csv" or "alarms.csv";

    private static bool IsMarked(string file) => new FileInfo(file).Length > 0 && UnlessBad(() => Files.KindOf(file) != FileKind.Other, false);

    private static bool IsBeatExport(string file) => UnlessBad(() =>
    {
        using TableText text = TableText.Open(file, "a table", null, null);
        char[] start = new char[64];
        return start.AsSpan(0, text.Read(start)).Contains("BeatScope", StringComparison.OrdinalIgnoreCase);
    }, false);

    private static IEnumerable<string> PartsOf(string headerPath) =>
        (UnlessBad<WfdbHeader?>(() => WfdbHeader.Read(headerPath), null) is { } header ? header.Segments.Select(segment => segment.Name + ".hea").Concat(header.Signals.Select(signal => signal.FileName)) : [])
        .Select(name => Path.Combine(Path.GetDirectoryName(headerPath)!, name)).Where(part => part != headerPath);

    /// <summary>A bad file is reported when it is opened for its samples, not while the folder is listed.</summary>
    private static T UnlessBad<T>(Func<T> read, T otherwise)
    {
        try
        {
            return read();
        }
        catch (BadInputException)
        {
            return otherwise;
        }
    }
}
