using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>
/// Each session's features on disk, under a hash of all that made them. An entry holds neither the session's name nor
/// its patient's code. It can be deleted at any time, and a damaged one is made again.
/// </summary>
/// <param name="folder">Null to keep nothing.</param>
/// <param name="sample">A known session as this build sees it.</param>
internal sealed class FeatureCache(CacheFolder? folder, LabelledSession sample)
{
    private const int Version = 3;

    private readonly byte[] _buildHash = SHA256.HashData(Encode(sample));

    /// <returns>The session with an empty name and patient; null if it is not kept.</returns>
    public LabelledSession? Find(string key)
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
            return Decode(whole);
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            return null;
        }
    }

    public void Keep(string key, LabelledSession session)
    {
        if (folder is null)
            return;

        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
            packer.Write(Encode(session));
        folder.Write(HashOf(key), packed.ToArray());
    }

    private static byte[] Encode(LabelledSession session)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(session.Simulated);
        writer.Write(session.FallS ?? double.NaN);
        writer.Write(session.QuarterFallS ?? double.NaN);
        writer.Write(session.Rows.Length);
        writer.Write(MemoryMarshal.AsBytes(session.Rows.AsSpan()));
        return bytes.ToArray();
    }

    private static LabelledSession Decode(Stream bytes)
    {
        using var reader = new BinaryReader(bytes);
        bool simulated = reader.ReadBoolean();
        double? fallS = Known(reader.ReadDouble());
        double? quarterFallS = Known(reader.ReadDouble());
        var rows = new Observation[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(rows.AsSpan()));
        return new LabelledSession(Name: "", Patient: "", simulated, rows, fallS, quarterFallS);
    }

    private static double? Known(double value) => double.IsNaN(value) ? null : value;

    private string HashOf(string key)
    {
        byte[] keyBytes = Encoding.UTF8.GetBytes($"{Version} {Product.Version} {key}");
        return Convert.ToHexStringLower(SHA256.HashData([.. _buildHash, .. keyBytes]));
    }
}
