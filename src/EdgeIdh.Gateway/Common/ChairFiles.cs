using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Gateway.Common;

/// <summary>
/// What a gateway keeps of one chair outside its store: a hosted chair's folder, and any chair's checkpoint.
/// </summary>
internal sealed class ChairFiles(string dataPath, ChairId chair)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public string HostedPath => Path.Combine(HostedChairsIn(dataPath), chair.Unit, chair.Chair);

    public string CheckpointPath => Path.Combine(CheckpointsIn(dataPath), $"{chair.Unit}.{chair.Chair}.json");

    public static string HostedChairsIn(string dataPath) => Path.Combine(dataPath, "chairs");

    public static string CheckpointsIn(string dataPath) => Path.Combine(dataPath, "checkpoints");

    public static void CreatePrivateFolder(string path)
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(path);
        else
            Directory.CreateDirectory(path, OwnerOnly);
    }

    /// <summary>A chair names each of a session's files after it.</summary>
    /// <returns>Whether its recording was here, and is gone.</returns>
    public bool TryDeleteSession(string session)
    {
        try
        {
            string checkpoint = File.Exists(CheckpointPath) ? File.ReadAllText(CheckpointPath) : "";
            if (checkpoint.Contains($"\"{session}\"", StringComparison.Ordinal))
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
}
