using EdgeIdh.Contracts;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Research;

/// <summary>Analyses every recording in a folder, on every core. A bad one is reported, and the rest go on.</summary>
public static class FolderAnalysis
{
    public const string SummaryName = "summary.csv";

    /// <param name="progress">Told how many files are done, and of how many.</param>
    public static IReadOnlyList<FolderRow> Run(
        AnalysisRequest request, Action<int, int>? progress = null, CancellationToken cancellation = default)
    {
        ManifestRow[] files = FindRecordings(request);
        using var folder = new OutputFolder(request.OutPath);
        Stream summary = folder.Create(SummaryName);

        int done = 0;
        FolderRow AnalyseAndCount((ManifestRow File, string ResultName) each)
        {
            FolderRow row = Analyse(request, each.File, each.ResultName, cancellation);
            progress?.Invoke(Interlocked.Increment(ref done), files.Length);
            return row;
        }

        progress?.Invoke(0, files.Length);
        FolderRow[] rows = files.Zip(ResultNames(files)).MapOnAllCores(AnalyseAndCount, cancellation);
        using (var table = new CsvWriter(summary, new FolderRow("", null).Fields()))
        {
            foreach (FolderRow row in rows)
                table.Write(row.Fields());
        }

        folder.Commit();
        return rows;
    }

    private static ManifestRow[] FindRecordings(AnalysisRequest request)
    {
        if (request.Options.CuffPath is not null || request.Options.Start is not null)
        {
            throw new BadInputException(
                $"{request.InputPath}: --cuff and --start are for one recording, and this is a folder. "
                + "Put NAME.cuff.csv beside each, or list them in a manifest.csv.");
        }

        if (IsWithin(request.InputPath, request.OutPath))
        {
            throw new BadInputException(
                $"{request.OutPath}: the recordings are in this folder, and results would be mixed with them. "
                + "Give --out another.");
        }

        IEnumerable<ManifestRow> files = Manifest.Read(request.InputPath, request.Options.Tables, everyTable: true);
        return [.. files.Where(file => !IsWithin(file.SignalPath, request.OutPath))];
    }

    private static bool IsWithin(string path, string folder)
    {
        static string WithSeparator(string path) =>
            Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) + Path.DirectorySeparatorChar;

        return WithSeparator(path).StartsWith(WithSeparator(folder), StringComparison.Ordinal);
    }

    /// <summary>One level of folders, so that no failure's clean-up touches another file's results.</summary>
    private static IEnumerable<string> ResultNames(ManifestRow[] files)
    {
        HashSet<string> taken = new([SummaryName], StringComparer.OrdinalIgnoreCase);
        foreach (ManifestRow file in files)
        {
            string[] parts = Path.ChangeExtension(file.Name, null).Split('/', '\\', ':');
            string stem = string.Join('_', parts.Where(part => part.Trim('.').Length > 0).DefaultIfEmpty("recording"));
            string name = stem;
            for (int copy = 2; !taken.Add(name); copy++)
                name = $"{stem}_{copy}";
            yield return name;
        }
    }

    private static FolderRow Analyse(
        AnalysisRequest folderRequest, ManifestRow file, string resultName, CancellationToken cancellation)
    {
        var row = new FolderRow(file.Name, file.Patient);
        try
        {
            AnalysisRequest request = folderRequest with
            {
                InputPath = file.SignalPath,
                OutPath = Path.Combine(folderRequest.OutPath, resultName),
                Options = file.OptionsFrom(folderRequest.Options),
            };
            return row with { Analysis = Analysis.WriteResults(request, null, cancellation), Results = resultName };
        }
        catch (BadInputException error)
        {
            return row with { Error = error.Message, IsBadInput = true };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return row with { Error = $"{file.SignalPath}: {error.Message}" };
        }
    }
}
