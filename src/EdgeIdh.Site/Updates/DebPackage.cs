using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Signals;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>One of our own Debian packages: an <c>ar</c> archive of two gzipped <c>tar</c> archives. It is also what an update is.</summary>
public sealed class DebPackage
{
    internal const string ProgramName = "edgeidh";

    private const string ProgramFolder = "./usr/lib/edgeidh/";
    private const int HeaderBytes = 60, MostBytes = 1 << 28;

    private readonly byte[] _bytes;

    /// <exception cref="BadInputException">It is missing, cut off, or not a package that deploy/package.sh made.</exception>
    public DebPackage(string path)
    {
        if (new FileInfo(path) is not { Exists: true } file)
            throw new BadInputException($"{path}: there is no such file. Give a package such as edgeidh_{Monitoring.Product.Version}_arm64.deb.");

        try
        {
            _bytes = file.Length <= MostBytes ? File.ReadAllBytes(path) : [];
            string[] control = [.. Files("control.tar.gz").Where(entry => entry.Name == "./control").SelectMany(entry => new StreamReader(entry.DataStream!).ReadToEnd().Split('\n'))];
            string Field(string name) => Array.Find(control, line => line.StartsWith($"{name}: ", StringComparison.Ordinal))?[(name.Length + 2)..].Trim() ?? "";

            Architecture = Field("Architecture");
            if (Field("Package") != ProgramName || Architecture is not ("arm64" or "amd64") || Files("data.tar.gz").ToList().TrueForAll(entry => entry.Name != ProgramFolder + ProgramName))
                throw new InvalidDataException("it holds another program");
            Version = Version.TryParse(Field("Version"), out Version? version) ? version : throw new InvalidDataException("its version is not of the form 1.2.3");
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or FormatException)
        {
            throw new BadInputException($"{path}: this is not a whole EdgeIdh package ({error.Message.TrimEnd('.')}). Copy it again, and check it against SHA256SUMS.", error);
        }
    }

    /// <summary>This machine's, by Debian's name.</summary>
    public static string OwnArchitecture => RuntimeInformation.ProcessArchitecture == System.Runtime.InteropServices.Architecture.Arm64 ? "arm64" : "amd64";

    public Version Version { get; }

    public string Architecture { get; }

    internal long Length => _bytes.Length;

    internal string Sha256 => Convert.ToHexStringLower(SHA256.HashData(_bytes));

    internal void CopyTo(Stream stream) => stream.Write(_bytes);

    /// <summary>Writes the executables and their libraries, and nothing else of the package.</summary>
    internal void Unpack(string folder)
    {
        foreach (TarEntry entry in Files("data.tar.gz").Where(entry => entry.Name == ProgramFolder + Path.GetFileName(entry.Name)))
            PrivateFiles.Write(Path.Combine(folder, Path.GetFileName(entry.Name)), PrivateFiles.Program, entry.DataStream!.CopyTo);
    }

    private IEnumerable<TarEntry> Files(string member)
    {
        using var tar = new TarReader(new GZipStream(Member(member), CompressionMode.Decompress));
        while (tar.GetNextEntry() is { } entry)
        {
            if (entry is { EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile, DataStream: not null })
                yield return entry;
        }
    }

    private MemoryStream Member(string name)
    {
        ReadOnlySpan<byte> magic = "!<arch>\n"u8;
        if (!_bytes.AsSpan().StartsWith(magic))
            throw new InvalidDataException("it is not a .deb file");

        for (int at = magic.Length, length; at + HeaderBytes <= _bytes.Length; at += HeaderBytes + length + length % 2)
        {
            string header = Encoding.ASCII.GetString(_bytes, at, HeaderBytes);
            if (!int.TryParse(header.AsSpan(48, 10), NumberStyles.AllowTrailingWhite, CultureInfo.InvariantCulture, out length) || length > _bytes.Length - at - HeaderBytes)
                throw new InvalidDataException("it is cut off");
            if (header[..16].TrimEnd(' ', '/') == name)
                return new MemoryStream(_bytes, at + HeaderBytes, length, writable: false);
        }

        throw new InvalidDataException($"it has no {name}");
    }
}
