using System.Collections.ObjectModel;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Folders;

/// <param name="Patient">Null if the recording itself, or failing that its name, must say.</param>
/// <param name="TruthPath">The simulator's <c>truth.csv</c>, if there is one.</param>
public sealed record ManifestRow(string Name, string? Patient, string SignalPath, string? CuffPath, string? TruthPath)
{
    /// <summary>This file's own channels for roles.</summary>
    public IReadOnlyDictionary<Role, string> Map { get; init; } = ReadOnlyDictionary<Role, string>.Empty;

    /// <summary>This file's own rate, if it is a table.</summary>
    public double? RateHz { get; init; }
}

/// <summary>A set of recordings: a table of <c>patient</c>, <c>file</c> and <c>cuff</c>, a folder, or one.</summary>
public static class Manifest
{
    internal static readonly string[] FileKeys = ["file", "filename", "filepath", "path", "recording", "record"];

    private static readonly string[] PatientKeys = ["patient", "patientcode", "patientid", "subject", "subjectid"];
    private static readonly string[] CuffKeys = ["cuff", "cufffile", "cufflog"];

    /// <param name="everyTable">In a folder, take every table for a session, not only those with pressures.</param>
    public static IReadOnlyList<ManifestRow> Read(string path, TableOptions? options = null, bool everyTable = false)
    {
        if (Directory.Exists(path))
            return ReadFolder(path, options, everyTable);
        if (SignalFiles.KindOf(path) == FileKind.Other && LayoutOf(path, options) is { } layout)
            return ReadTable(path, layout);
        return [WithCompanions(path, Path.GetFileName(path))];
    }

    /// <summary>The true systolic pressure in a simulator's <c>truth.csv</c>.</summary>
    public static IEnumerable<(double TimeS, double SystolicMmHg)> ReadTruth(string path)
    {
        TableLayout layout = TableLayout.Sniff(path, "a table of true pressures", TimeColumn.IsHeading);
        int systolic = layout.IndexOf("sbpmmhg");
        if (TimeColumn.Find(layout.Columns) is not { } time || systolic < 0)
            throw new BadInputException($"{path}: it needs time_s and sbp_mmhg. Simulate the session again.");

        using var table = new Table(layout, allowsShortRows: false);
        while (table.MoveNext())
            yield return (time.ReadS(table), table.Number(systolic));
    }

    private static List<ManifestRow> ReadFolder(string folder, TableOptions? options, bool everyTable)
    {
        if (RecordingFolder.TableAt(Path.Combine(folder, "manifest")) is { } manifest)
            return ReadTable(manifest, LayoutOf(manifest, options) ?? throw NoColumns(manifest));

        IEnumerable<string> files = RecordingFolder.Find(folder, everyTable);
        List<ManifestRow> rows = [.. files.Select(file => WithCompanions(file, Path.GetRelativePath(folder, file)))];
        if (rows.Count > 0)
            return rows;

        string tables = everyTable ? "a table" : "NAME.csv with NAME.cuff.csv";
        throw new BadInputException(
            $"{folder}: it holds no recording (.idh, .acq, .edf, .bdf, .hea, or {tables}) and no manifest.csv. "
            + "Check the folder.");
    }

    /// <summary>A recording, with the cuff file and the simulator's truth that lie beside it.</summary>
    private static ManifestRow WithCompanions(string file, string name)
    {
        string truth = Path.Combine(Path.GetDirectoryName(file) ?? "", RecordingFolder.TruthName);
        bool hasTruth = Path.GetFileName(file) == "session.idh" && File.Exists(truth);
        return new ManifestRow(name, null, file, RecordingFolder.CuffFor(file), hasTruth ? truth : null);
    }

    /// <summary>Null for a table with times in it and no files, which is one recording.</summary>
    private static TableLayout? LayoutOf(string path, TableOptions? options)
    {
        TableLayout layout = TableLayout.Sniff(path, "a manifest", IsHeading, options, ofText: true);
        return layout.IndexOf(FileKeys) < 0 && TimeColumn.Find(layout.Columns) is not null ? null : layout;
    }

    private static bool IsHeading(string name) =>
        PatientKeys.Concat(FileKeys).Concat(CuffKeys).Contains(ColumnName.Key(name)) || TimeColumn.IsHeading(name);

    private static BadInputException NoColumns(string path) =>
        new($"{path}: a manifest needs the columns patient and file, and may have cuff, map and rate. Add them.");

    private static List<ManifestRow> ReadTable(string path, TableLayout layout)
    {
        int patient = layout.IndexOf(PatientKeys);
        int file = layout.IndexOf(FileKeys);
        int cuff = layout.IndexOf(CuffKeys);
        if (patient < 0 || file < 0)
            throw NoColumns(path);

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<ManifestRow> rows = [];
        HashSet<string> listed = [];
        Dictionary<string, string> spellings = new(StringComparer.OrdinalIgnoreCase);
        using var table = new Table(layout);
        while (table.MoveNext())
        {
            string code = Cell.Code(table.Text(patient)).ToString();
            if (code.Length == 0)
                throw table.Error("the patient code is missing", "Fill it in: scores are split by patient");

            // Taken as two, P1 and p1 would put one patient on both sides of a split.
            spellings.TryAdd(code, code);
            ManifestRow row = WithCompanions(ExistingFile(table, file, folder), table.Text(file).ToString());
            if (cuff >= 0 && !Cell.IsMissing(table.Text(cuff)))
                row = row with { CuffPath = ExistingFile(table, cuff, folder) };
            if (!listed.Add(row.SignalPath))
                throw table.Error($"{row.Name} is listed twice", "Keep one of the rows");
            rows.Add(row with
            {
                Patient = spellings[code],
                Map = ManifestOptions.ReadMap(table),
                RateHz = ManifestOptions.ReadRateHz(table),
            });
        }

        return rows;
    }

    private static string ExistingFile(Table table, int column, string folder)
    {
        string name = table.Text(column).ToString();
        if (!name.Contains('\0', StringComparison.Ordinal))
        {
            string path = Path.GetFullPath(name.Replace('\\', '/'), folder);
            if ((Files.InAnyCase(path) ?? Files.InAnyCase(path + ".hea")) is { } found)
                return found;
        }

        throw table.Error($"there is no file \"{Cell.Shown(name, 200)}\"", "Give its path from the manifest's folder");
    }
}
