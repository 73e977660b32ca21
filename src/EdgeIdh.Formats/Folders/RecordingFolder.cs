using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Formats.Wfdb;

namespace EdgeIdh.Formats.Folders;

/// <summary>Finds the recordings in a folder and below it, as against the files that only go with them.</summary>
internal static class RecordingFolder
{
    public const string TruthName = "truth.csv";

    private static readonly string[] TableExtensions =
        [".csv", ".tsv", ".txt", ".xlsx", ".csv.gz", ".tsv.gz", ".txt.gz"];
    private static readonly string[] ResultNames =
        ["beats.csv", "features.csv", "pressure.csv", "cuff.csv", "alarms.csv", "scores.csv"];

    /// <param name="everyTable">
    /// False to take a table only with its cuff file or as a Finometer's export, which leaves out stray ones.
    /// </param>
    public static IEnumerable<string> Find(string folder, bool everyTable)
    {
        var listing = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        string[] files = [.. Directory.EnumerateFiles(folder, "*", listing).Order(StringComparer.Ordinal)];
        IEnumerable<string> headers = files.Where(file => SignalFiles.KindByName(file) == FileKind.Wfdb);
        HashSet<string> recordParts = new(headers.SelectMany(PartsOfRecord), StringComparer.OrdinalIgnoreCase);
        return files.Where(file => !recordParts.Contains(file) && IsRecording(file, everyTable));
    }

    /// <summary><c>NAME.cuff.csv</c> beside <c>NAME.edf</c>, or the same in another kind of table.</summary>
    public static string? CuffFor(string file) =>
        TableAt((TableStem(file) ?? Path.ChangeExtension(file, null)) + ".cuff");

    public static string? TableAt(string stem) =>
        TableExtensions.Select(extension => stem + extension).FirstOrDefault(File.Exists)
            ?? Files.InAnyCase(stem + ".csv");

    private static bool IsRecording(string file, bool everyTable)
    {
        if (SignalFiles.KindByName(file) != FileKind.Other)
            return true;
        if (TableStem(file) is not { } stem)
            return new FileInfo(file).Length > 0 && UnlessBad(() => SignalFiles.KindOf(file) != FileKind.Other);
        if (IsCompanion(file, stem) || IsResult(file))
            return false;
        return everyTable || CuffFor(file) is not null || UnlessBad(() => IsBeatExport(file));
    }

    private static string? TableStem(string file)
    {
        string? extension =
            Array.Find(TableExtensions, each => file.EndsWith(each, StringComparison.OrdinalIgnoreCase));
        return extension is null ? null : file[..^extension.Length];
    }

    // Excel keeps a lock file, ~$NAME, beside a workbook that is open.
    private static bool IsCompanion(string file, string stem) =>
        stem.EndsWith(".cuff", StringComparison.OrdinalIgnoreCase)
        || Path.GetFileName(file) is TruthName or ['~', '$', ..]
        || Path.GetFileName(stem).ToLowerInvariant() is "readme" or "license" or "licence";

    /// <summary>True for a table that an analysis wrote.</summary>
    private static bool IsResult(string file)
    {
        string folder = Path.GetDirectoryName(file)!;
        return ResultNames.Contains(Path.GetFileName(file))
            && File.Exists(Path.Combine(folder, "summary.json"))
            && File.Exists(Path.Combine(folder, "features.csv"));
    }

    private static bool IsBeatExport(string file)
    {
        using TableText text = TableFile.OfText(file, "a table", new TableOptions()).Open();
        char[] start = new char[64];
        return start.AsSpan(0, text.Read(start)).Contains("BeatScope", StringComparison.OrdinalIgnoreCase);
    }

    private static IEnumerable<string> PartsOfRecord(string headerPath)
    {
        if (UnlessBad(() => WfdbHeader.Read(headerPath)) is not { } header)
            return [];

        return header.Segments.Select(segment => segment.Name + ".hea")
            .Concat(header.Signals.Select(signal => signal.FileName))
            .Select(name => Path.Combine(Path.GetDirectoryName(headerPath)!, name))
            .Where(part => part != headerPath);
    }

    /// <summary>A bad file is reported when it is opened for its samples, not while the folder is listed.</summary>
    private static T? UnlessBad<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException)
        {
            return default;
        }
    }
}
