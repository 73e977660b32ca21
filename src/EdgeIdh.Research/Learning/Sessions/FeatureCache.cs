using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>
/// Each session's features on disk, under a hash of all that made them. An entry holds neither the session's name nor
/// its patient's code. It can be deleted at any time, and a damaged one is made again.
/// </summary>
/// <param name="folder">Null to keep nothing.</param>
/// <param name="sample">A known session as this build sees it.</param>
internal sealed class FeatureCache(CacheFolder? folder, ObservedSession sample)
{
    private const int Version = 7;

    private readonly byte[] _buildHash = SHA256.HashData(Encode(sample));

    /// <returns>The session with an empty name and patient; null if it is not kept.</returns>
    public ObservedSession? Find(string key, MethodList methods)
    {
        if (folder?.Read(HashOf(key)) is not { } packed)
            return null;

        try
        {
            // Only reading to the end checks the checksum.
            using var whole = new MemoryStream();
            using (var unpacked = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress))
                unpacked.CopyTo(whole);
            whole.Position = 0;
            return Decode(whole, methods);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            return null;
        }
    }

    public void Keep(string key, ObservedSession session)
    {
        if (folder is null)
            return;

        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
            packer.Write(Encode(session));
        folder.Write(HashOf(key), packed.ToArray());
    }

    private static byte[] Encode(ObservedSession session)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(session.Simulated);
        WriteAll(writer, session.Rows, row => PackedRows.WriteRow(writer, row));
        WriteAll(writer, session.InterventionsS, writer.Write);
        WriteAll(writer, session.Truth, point =>
        {
            writer.Write(point.TimeS);
            writer.Write(point.MmHg);
        });
        WriteAll(writer, session.LiveScores, score =>
        {
            writer.Write(score.TimeS);
            writer.Write(score.Name);
            writer.Write(score.Value);
        });
        return bytes.ToArray();
    }

    private static ObservedSession Decode(Stream bytes, MethodList methods)
    {
        using var reader = new BinaryReader(bytes);
        bool simulated = reader.ReadBoolean();
        Observation[] rows = ReadAll(reader, () => PackedRows.ReadRow(reader, methods.NewColumns()));
        return new ObservedSession(Name: "", Patient: "", simulated, rows)
        {
            InterventionsS = ReadAll(reader, reader.ReadDouble),
            Truth = ReadAll(reader, () => (reader.ReadDouble(), reader.ReadDouble())),
            LiveScores = ReadAll(
                reader, () => new ScoreRow(reader.ReadDouble(), reader.ReadString(), reader.ReadDouble())),
        };
    }

    private static void WriteAll<T>(BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }

    private static T[] ReadAll<T>(BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];

    private string HashOf(string key)
    {
        byte[] keyBytes = Encoding.UTF8.GetBytes($"{Version} {Product.Version} {key}");
        return Convert.ToHexStringLower(SHA256.HashData([.. _buildHash, .. keyBytes]));
    }
}
