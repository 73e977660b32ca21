using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Gateway.Common;

internal sealed record ErasedSession(string Unit, string Chair, string Session)
{
    public static ErasedSession Of(ChairId chair, string session) => new(chair.Unit, chair.Chair, session);

    public ChairId ChairId() => new(Unit, Chair);
}

/// <summary>
/// Enough of an erasure to make it again in a store that has gone back to a backup. It is kept in the store, and as a
/// file in the gateway's folder and beside its backups. It holds a salted digest in place of the patient's code.
/// </summary>
internal sealed record ErasureRecord(
    string Id,
    DateTimeOffset Time,
    string By,
    string Unit,
    string CodeDigest,
    IReadOnlyList<ErasedSession> Sessions,
    int Version = VersionedJson.PresentVersion)
{
    public static ErasureRecord Of(
        Patient patient, string by, DateTimeOffset now, IReadOnlyList<ErasedSession> sessions)
    {
        string id = Guid.NewGuid().ToString("N");
        return new ErasureRecord(id, now, by, patient.Unit, Digest(id, patient.Code), sessions);
    }

    /// <param name="parentPath">A gateway's folder, or that of its backups.</param>
    /// <exception cref="BadInputException">One is damaged.</exception>
    public static List<ErasureRecord> AllIn(string parentPath)
    {
        const string Remedy = "Delete it, and erase that patient again if the store has them.";

        string folder = FolderIn(parentPath);
        string[] files = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.json") : [];
        return [.. files.Select(file => VersionedJson.Load(file, FileJson.Default.ErasureRecord, Remedy))];
    }

    public bool IsOf(Patient patient) => patient.Unit == Unit && Digest(Id, patient.Code) == CodeDigest;

    /// <inheritdoc cref="AllIn" path="/param"/>
    public void KeepIn(string parentPath)
    {
        string path = Path.Combine(FolderIn(parentPath), $"{Path.GetFileName(Id)}.json");
        if (File.Exists(path))
            return;

        PrivateFiles.MakeFolder(FolderIn(parentPath));
        VersionedJson.Save(path, this, FileJson.Default.ErasureRecord);
    }

    private static string FolderIn(string parentPath) => Path.Combine(parentPath, "erasures");

    private static string Digest(string salt, string code) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{salt} {code}")));
}
