using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>Each session's features on disk, under a hash of all that made them. It can be deleted at any time, and a damaged entry is made again.</summary>
/// <param name="path">Null to keep nothing.</param>
/// <param name="sample">A known session as this build sees it.</param>
internal sealed class FeatureCache(string? path, LabelledSession sample)
{
    private const int Version = 2;

    private readonly byte[] _build = SHA256.HashData(MemoryMarshal.AsBytes(sample.Rows.AsSpan()));

    public LabelledSession Get(string key, Func<LabelledSession> make)
    {
        if (path is null)
            return make();

        string file = Path.Combine(path, Convert.ToHexStringLower(SHA256.HashData([.. _build, .. Encoding.UTF8.GetBytes($"{Version} {Product.Version} {key}")])));
        if (Read(file) is { } kept)
            return kept;

        LabelledSession session = make();
        Write(file, session);
        return session;
    }

    private static LabelledSession? Read(string file)
    {
        try
        {
            using var whole = new MemoryStream();
            using (var unpacked = new GZipStream(File.OpenRead(file), CompressionMode.Decompress))
                unpacked.CopyTo(whole);
            whole.Position = 0;
            using var reader = new BinaryReader(whole);
            (string name, string patient, bool simulated) = (reader.ReadString(), reader.ReadString(), reader.ReadBoolean());
            (double fallS, double quarterFallS) = (reader.ReadDouble(), reader.ReadDouble());
            var rows = new Observation[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(rows.AsSpan()));
            return new LabelledSession(name, patient, simulated, rows, double.IsNaN(fallS) ? null : fallS, double.IsNaN(quarterFallS) ? null : quarterFallS);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void Write(string file, LabelledSession session)
    {
        // Features are patient data, so the folder is its owner's alone.
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        else
            Directory.CreateDirectory(Path.GetDirectoryName(file)!, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        string partial = $"{file}.{Guid.NewGuid():N}";
        using (var writer = new BinaryWriter(new GZipStream(File.Create(partial), CompressionLevel.Fastest)))
        {
            writer.Write(session.Name);
            writer.Write(session.Patient);
            writer.Write(session.Simulated);
            writer.Write(session.FallS ?? double.NaN);
            writer.Write(session.QuarterFallS ?? double.NaN);
            writer.Write(session.Rows.Length);
            writer.Write(MemoryMarshal.AsBytes(session.Rows.AsSpan()));
        }

        File.Move(partial, file, overwrite: true);
    }
}
