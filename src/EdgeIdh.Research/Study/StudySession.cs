using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Research.Study;

/// <summary>A session to put in a study's tables.</summary>
/// <param name="Treatment">A gateway's weights and fluid, which outrank the recording's own.</param>
public sealed record StudySession(ManifestRow Row, Treatment? Treatment = null)
{
    private const string StoreName = "gateway.db";

    /// <param name="path">A folder, a manifest, or one recording.</param>
    /// <exception cref="BadInputException">It holds none, or is a gateway's own folder.</exception>
    public static StudySession[] In(string path, InputOptions options)
    {
        if (Directory.Exists(path) && IsGatewaysOwn(new DirectoryInfo(Path.TrimEndingDirectorySeparator(path))))
        {
            throw new BadInputException(
                $"{path}: these are a gateway's files, and only its store knows which codes were corrected. "
                + "Give --unit and --data in place of the folder.");
        }

        return [.. Manifest.Read(path, options.Tables).Select(row => new StudySession(row))];
    }

    /// <summary>Codes that differ only in case are one patient's, as they are in a manifest.</summary>
    public static StudySession[] Listed(IEnumerable<(string Code, string Path, Treatment Treatment)> recordings) =>
    [
        .. recordings
            .GroupBy(each => each.Code, StringComparer.OrdinalIgnoreCase)
            .SelectMany(patient => patient.Select(each => new StudySession(
                new ManifestRow(each.Path, patient.Key, each.Path, CuffPath: null, TruthPath: null), each.Treatment))),
    ];

    /// <summary>Writes <c>manifest.csv</c>. It names the files where they lie, so an erasure leaves no copy.</summary>
    public static void WriteManifest(IEnumerable<StudySession> sessions, string outPath)
    {
        static Field[] Cells(string? patient, string? file) => [new("patient", patient), new("file", file)];

        using var folder = new OutputFolder(outPath);
        using (var manifest = new CsvWriter(folder.Create("manifest.csv"), Cells(null, null)))
        {
            foreach (StudySession session in sessions)
                manifest.Write(Cells(session.Row.Patient, session.Row.SignalPath));
        }

        folder.Commit();
    }

    private static bool IsGatewaysOwn(DirectoryInfo folder)
    {
        for (DirectoryInfo? inner = folder; inner?.Parent is { } outer; inner = outer)
        {
            if (inner.Name is "recordings" or "chairs" && HasStore(outer))
                return true;
        }

        return HasStore(folder);
    }

    private static bool HasStore(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, StoreName));
}
