using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// What a gateway keeps of one chair outside its store: its recordings, its checkpoint, and its folder if it is hosted.
/// </summary>
internal sealed class ChairFiles(string dataPath, ChairId chair)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public string HostedPath => Path.Combine(HostedChairsIn(dataPath), chair.Unit, chair.Chair);

    /// <summary>Where the recordings that a board has sent are kept.</summary>
    public string RecordingsPath => Path.Combine(RecordingsIn(dataPath), chair.Unit, chair.Chair);

    public string CheckpointPath => Path.Combine(CheckpointsIn(dataPath), $"{chair.Unit}.{chair.Chair}.json");

    public static string HostedChairsIn(string dataPath) => Path.Combine(dataPath, "chairs");

    public static string RecordingsIn(string dataPath) => Path.Combine(dataPath, "recordings");

    public static string CheckpointsIn(string dataPath) => Path.Combine(dataPath, "checkpoints");

    public static void CreatePrivateFolder(string path)
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(path);
        else
            Directory.CreateDirectory(path, OwnerOnly);
    }

    /// <summary>The file of a finished recording, whether a board sent it or a hosted chair made it here.</summary>
    /// <returns>Null until all of it is here.</returns>
    public string? FindRecording(string session)
    {
        if (!ChairId.IsName(session))
            return null;

        string sent = Path.Combine(RecordingsPath, $"{session}.idh");
        if (File.Exists(sent))
            return sent;

        string hosted = Path.Combine(HostedPath, "sessions", $"{session}.idh");
        string bookmark = Path.Combine(HostedPath, "open-session.json");
        return File.Exists(hosted) && !Mentions(bookmark, session) ? hosted : null;
    }

    /// <summary>A chair names each of a session's files after it.</summary>
    /// <returns>Whether its recording was here, and is gone.</returns>
    public bool TryDeleteSession(string session)
    {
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

    private static bool Mentions(string jsonPath, string session) =>
        File.Exists(jsonPath) && File.ReadAllText(jsonPath).Contains($"\"{session}\"", StringComparison.Ordinal);
}
