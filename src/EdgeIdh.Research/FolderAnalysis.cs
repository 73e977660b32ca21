using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Research;

/// <summary>Analyses every recording in a folder, on every core. A bad one is reported, and the rest go on.</summary>
public static class FolderAnalysis
{
    public const string SummaryName = "summary.csv";

    /// <param name="progress">Told how many files are done, and of how many.</param>
    public static IReadOnlyList<FolderRow> Run(AnalysisRequest request, Action<int, int>? progress = null, CancellationToken cancellation = default)
    {
        if (request.Options.CuffPath is not null || request.Options.Start is not null)
            throw new BadInputException($"{request.InputPath}: --cuff and --start are for one recording, and this is a folder. Put NAME.cuff.csv beside each, or list them in a manifest.csv.");

        string outPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(request.OutPath)) + Path.DirectorySeparatorChar;
        if ((Path.TrimEndingDirectorySeparator(Path.GetFullPath(request.InputPath)) + Path.DirectorySeparatorChar).StartsWith(outPath, StringComparison.Ordinal))
            throw new BadInputException($"{request.OutPath}: the recordings are in this folder, and results would be mixed with them. Give --out another.");

        ManifestRow[] files = [.. Manifest.Read(request.InputPath, request.Options.Tables, everyTable: true).Where(file => !Path.GetFullPath(file.SignalPath).StartsWith(outPath, StringComparison.Ordinal))];
        using var folder = new OutputFolder(request.OutPath);
        Stream summary = folder.Create(SummaryName);
        int done = 0;
        progress?.Invoke(0, files.Length);
        FolderRow[] rows = files.Zip(ResultNames(files)).MapOnAllCores(each =>
        {
            FolderRow row = Analyse(request, each.First, each.Second, cancellation);
            progress?.Invoke(Interlocked.Increment(ref done), files.Length);
            return row;
        }, cancellation);

        using (var table = new CsvWriter(summary, new FolderRow("", null).Fields()))
            Array.ForEach(rows, row => table.Write(row.Fields()));
        folder.Commit();
        return rows;
    }

    /// <summary>One level of folders, named after the files, so that no failure's clean-up touches another's results.</summary>
    private static IEnumerable<string> ResultNames(ManifestRow[] files)
    {
        HashSet<string> taken = new([SummaryName], StringComparer.OrdinalIgnoreCase);
        foreach (ManifestRow file in files)
        {
            string stem = string.Join('_', Path.ChangeExtension(file.Name, null).Split('/', '\\', ':').Where(part => part.Trim('.').Length > 0)) is { Length: > 0 } joined ? joined : "recording";
            yield return Enumerable.Range(1, files.Length + 1).Select(n => n == 1 ? stem : $"{stem}_{n}").First(taken.Add);
        }
    }

    private static FolderRow Analyse(AnalysisRequest request, ManifestRow file, string resultName, CancellationToken cancellation)
    {
        var row = new FolderRow(file.Name, file.Patient);
        string outPath = Path.Combine(request.OutPath, resultName);
        try
        {
            // A rate is meant for the folder's tables, and the other files have their own.
            InputOptions options = request.Options with { CuffPath = file.CuffPath, RateHz = SignalFiles.IsTable(file.SignalPath) ? request.Options.RateHz : null };
            IReadOnlyList<string> notes = Analysis.Run(request with { InputPath = file.SignalPath, OutPath = outPath, Options = options }, null, cancellation);
            return row.With(outPath) with { Results = resultName, Notes = notes };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return row with { Error = error is BadInputException ? error.Message : $"{file.SignalPath}: {error.Message}", IsBadInput = error is BadInputException };
        }
    }
}
