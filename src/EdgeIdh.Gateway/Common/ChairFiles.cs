using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// What a gateway keeps of one chair outside its store: its recordings, its checkpoint, and its folder if it is hosted.
/// </summary>
internal sealed class ChairFiles(string dataPath, ChairId chair)
{
    public string HostedPath => Path.Combine(HostedChairsIn(dataPath), chair.Unit, chair.Chair);

    public string CheckpointPath => Path.Combine(CheckpointsIn(dataPath), $"{chair.Unit}.{chair.Chair}.json");

    private string HostedSessionsPath => Path.Combine(HostedPath, "sessions");

    private RecordingShelf Shelf => new(dataPath, chair);

    public static string HostedChairsIn(string dataPath) => Path.Combine(dataPath, "chairs");

    public static string CheckpointsIn(string dataPath) => Path.Combine(dataPath, "checkpoints");

    /// <summary>The chairs that have a folder <c>UNIT/CHAIR</c> under this one.</summary>
    public static IEnumerable<ChairId> ChairsUnder(string path) =>
        from unit in NamedFoldersIn(path)
        from name in NamedFoldersIn(Path.Combine(path, unit))
        select new ChairId(unit, name);

    /// <summary>The sessions that files in a folder are named after.</summary>
    public static IEnumerable<string> SessionsIn(string path)
    {
        string[] files = Directory.Exists(path) ? Directory.GetFiles(path) : [];
        return files.Select(file => Path.GetFileName(file).Split('.')[0]).Where(ChairId.IsName).Distinct();
    }

    /// <summary>The sessions of which there is a recording here, or a part of one.</summary>
    public IEnumerable<string> RecordedSessions() => Shelf.Sessions().Union(SessionsIn(HostedSessionsPath));

    /// <summary>The file of a finished recording, whether a board sent it or a hosted chair made it here.</summary>
    /// <returns>Null until all of it is here.</returns>
    public string? FindRecording(string session)
    {
        if (!ChairId.IsName(session))
            return null;

        string sent = Shelf.PathOf(session);
        if (File.Exists(sent))
            return sent;

        string hosted = Path.Combine(HostedSessionsPath, $"{session}.idh");
        string bookmark = Path.Combine(HostedPath, "open-session.json");
        return File.Exists(hosted) && !Mentions(bookmark, session) ? hosted : null;
    }

    /// <summary>A chair names each of a session's files after it.</summary>
    /// <returns>Whether the chair's own recording was here, as a hosted chair's is, and is gone.</returns>
    public bool TryDeleteSession(string session)
    {
        Shelf.TryDelete(session);
        try
        {
            if (Mentions(CheckpointPath, session))
                File.Delete(CheckpointPath);
            if (!ChairId.IsName(session) || !Directory.Exists(HostedPath))
                return false;

            string[] files = Directory.GetFiles(HostedPath, $"{session}.*", SearchOption.AllDirectories);
            Array.ForEach(files, File.Delete);
            return files.Length > 0;
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            return false;
        }
    }

    private static IEnumerable<string> NamedFoldersIn(string path)
    {
        DirectoryInfo[] folders = Directory.Exists(path) ? new DirectoryInfo(path).GetDirectories() : [];
        return folders.Select(folder => folder.Name).Where(ChairId.IsName);
    }

    private static bool Mentions(string jsonPath, string session) =>
        File.Exists(jsonPath) && File.ReadAllText(jsonPath).Contains($"\"{session}\"", StringComparison.Ordinal);
}
