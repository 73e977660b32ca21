using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Recordings;

/// <param name="Patient">Null if the recording itself, or failing that its name, must say.</param>
/// <param name="TruthPath">The simulator's <c>truth.csv</c>, if there is one.</param>
public sealed record ManifestRow(string Name, string? Patient, string SignalPath, string? CuffPath, string? TruthPath);

/// <summary>A set of recordings: a table of <c>patient</c>, <c>file</c> and <c>cuff</c>, a folder, or a single one.</summary>
public static class Manifest
{
    private static readonly string[] PatientKeys = ["patient", "patientcode", "patientid", "subject", "subjectid"];
    private static readonly string[] FileKeys = ["file", "filename", "filepath", "path", "recording", "record"], CuffKeys = ["cuff", "cufffile", "cufflog"];

    /// <param name="everyTable">In a folder, take every table for a session, not only those that give pressures to learn from.</param>
    public static IReadOnlyList<ManifestRow> Read(string path, TableOptions? options = null, bool everyTable = false)
    {
        if (!Directory.Exists(path))
            return Files.KindOf(path) == FileKind.Other && LayoutOf(path, options) is { } layout ? ReadTable(path, layout) : [Beside(path, Path.GetFileName(path), null)];
        if (RecordingFolder.TableAt(Path.Combine(path, "manifest")) is { } manifest)
            return ReadTable(manifest, LayoutOf(manifest, options) ?? throw NoColumns(manifest));

        ManifestRow[] rows = [.. RecordingFolder.Find(path, everyTable).Select(file => Beside(file, Path.GetRelativePath(path, file), null))];
        return rows.Length > 0 ? rows : throw new BadInputException(
            $"{path}: it holds no recording (.idh, .acq, .edf, .bdf, .hea, or {(everyTable ? "a table" : "NAME.csv with NAME.cuff.csv")}) and no manifest.csv. Check the folder.");
    }

    /// <summary>The true systolic pressure in a simulator's <c>truth.csv</c>.</summary>
    public static IEnumerable<(double TimeS, double SystolicMmHg)> ReadTruth(string path)
    {
        TableLayout layout = TableLayout.Sniff(path, "a table of true pressures", TimeColumn.IsHeading);
        int systolic = layout.IndexOf("sbpmmhg");
        if (TimeColumn.Find(layout.Columns) is not { } time || systolic < 0)
            throw new BadInputException($"{path}: it needs the columns time_s and sbp_mmhg. Simulate the session again.");

        using var table = new Table(path, layout);
        while (table.MoveNext())
            yield return (time.ReadS(table), table.Number(systolic));
    }

    private static ManifestRow Beside(string file, string name, string? patient, string? cuffPath = null)
    {
        string truth = Path.Combine(Path.GetDirectoryName(file) ?? "", RecordingFolder.TruthName);
        return new(name, patient, file, cuffPath ?? RecordingFolder.CuffFor(file), Path.GetFileName(file) == "session.idh" && File.Exists(truth) ? truth : null);
    }

    /// <summary>Null for a table with times in it and no files, which is one recording.</summary>
    private static TableLayout? LayoutOf(string path, TableOptions? options)
    {
        static bool IsHeading(string name) => PatientKeys.Concat(FileKeys).Concat(CuffKeys).Contains(ColumnName.Key(name)) || TimeColumn.IsHeading(name);

        TableLayout layout = TableLayout.Sniff(path, "a manifest", IsHeading, ofText: true, options);
        return layout.IndexOf(FileKeys) < 0 && TimeColumn.Find(layout.Columns) is not null ? null : layout;
    }

    private static BadInputException NoColumns(string path) => new($"{path}: a manifest needs the columns patient and file, and may have cuff. Rename or add them.");

    private static List<ManifestRow> ReadTable(string path, TableLayout layout)
    {
        (int patient, int file, int cuff) = (layout.IndexOf(PatientKeys), layout.IndexOf(FileKeys), layout.IndexOf(CuffKeys));
        if (patient < 0 || file < 0)
            throw NoColumns(path);

        List<ManifestRow> rows = [];
        HashSet<string> listed = [];
        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        using var table = new Table(path, layout) { AllowsShortRows = true };
        string Existing(int column) =>
            !table.Text(column).Contains('\0') && Path.GetFullPath(table.Text(column).ToString().Replace('\\', '/'), Path.GetDirectoryName(Path.GetFullPath(path))!) is var full
            && (Files.InAnyCase(full) ?? Files.InAnyCase(full + ".hea")) is { } found
                ? found
                : throw table.Error($"there is no file \"{Table.Shown(table.Text(column), 200)}\"", "Give its path from the manifest's folder");
        while (table.MoveNext())
        {
            string code = table.Text(patient).ToString();
            if (code.Length == 0)
                throw table.Error("the patient code is missing", "Fill it in: scores are split by patient");

            // Taken as two, P1 and p1 would put one patient on both sides of a split.
            spellings.TryAdd(code, code);
            ManifestRow row = Beside(Existing(file), table.Text(file).ToString(), spellings[code], cuff < 0 || Table.IsMissing(table.Text(cuff)) ? null : Existing(cuff));
            if (!listed.Add(row.SignalPath))
                throw table.Error($"{row.Name} is listed twice", "Keep one of the rows");
            rows.Add(row);
        }

        return rows;
    }
}
