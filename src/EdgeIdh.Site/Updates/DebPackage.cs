using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>One of our own Debian packages: an <c>ar</c> archive of two gzipped <c>tar</c> archives.</summary>
public sealed class DebPackage
{
    internal const string ProgramName = "edgeidh";

    private const string ProgramFolder = "./usr/lib/edgeidh/";
    private const int HeaderBytes = 60, MostBytes = 1 << 28;

    private readonly Func<Stream> _open;

    /// <summary>
    /// Reads it whole, so that what is checked is what gets signed or copied, even if the file changes.
    /// </summary>
    /// <exception cref="BadInputException">It is missing, damaged, or not one that deploy/package.sh made.</exception>
    public DebPackage(string path)
        : this(path, ReadWhole(path))
    {
    }

    private DebPackage(string path, Func<Stream> open)
    {
        _open = open;
        try
        {
            Dictionary<string, string> control = ReadControl();
            Architecture = control.GetValueOrDefault("Architecture", "");
            bool isOurs = control.GetValueOrDefault("Package") == ProgramName && Architecture is ("arm64" or "amd64");
            if (!isOurs || Files("data.tar.gz").Count(entry => entry.Name == ProgramFolder + ProgramName) != 1)
                throw new InvalidDataException("it holds another program");
            if (!Version.TryParse(control.GetValueOrDefault("Version"), out Version? version))
                throw new InvalidDataException("its version is not of the form 1.2.3");
            Version = version;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or FormatException)
        {
            throw new BadInputException(
                $"{path}: this is not a whole EdgeIdh package ({error.Message.TrimEnd('.')}). " +
                "Copy it again, and check it against SHA256SUMS.",
                error);
        }
    }

    /// <summary>This machine's, by Debian's name.</summary>
    public static string OwnArchitecture =>
        RuntimeInformation.ProcessArchitecture == System.Runtime.InteropServices.Architecture.Arm64 ? "arm64" : "amd64";

    public Version Version { get; }

    public string Architecture { get; }

    /// <summary>For a chair's own download, which is nearly as large as its memory use, so stays on disk.</summary>
    internal static DebPackage InPlace(string path) => new(path, () => File.OpenRead(path));

    internal (long Bytes, string Sha256) Digest()
    {
        using Stream archive = _open();
        return (archive.Length, Convert.ToHexStringLower(SHA256.HashData(archive)));
    }

    internal void CopyTo(Stream stream)
    {
        using Stream archive = _open();
        archive.CopyTo(stream);
    }

    /// <summary>Writes the executables and their libraries, and nothing else of the package.</summary>
    internal void Unpack(string folder)
    {
        foreach (TarEntry entry in Files("data.tar.gz"))
        {
            string name = Path.GetFileName(entry.Name);
            if (entry.Name == ProgramFolder + name)
                PrivateFiles.Write(Path.Combine(folder, name), PrivateFiles.Program, entry.DataStream!.CopyTo);
        }
    }

    private static Func<Stream> ReadWhole(string path)
    {
        if (new FileInfo(path) is not { Exists: true } file)
        {
            throw new BadInputException(
                $"{path}: there is no such file. Give a package such as edgeidh_{Product.Version}_arm64.deb.");
        }

        byte[] bytes = file.Length <= MostBytes ? File.ReadAllBytes(path) : [];
        return () => new MemoryStream(bytes, writable: false);
    }

    private static ArchiveMember FindMember(Stream archive, string name)
    {
        ReadOnlySpan<byte> magic = "!<arch>\n"u8;
        Span<byte> header = stackalloc byte[HeaderBytes];
        int read = archive.ReadAtLeast(header[..magic.Length], magic.Length, throwOnEndOfStream: false);
        if (!header[..read].SequenceEqual(magic))
            throw new InvalidDataException("it is not a .deb file");

        while (archive.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes)
        {
            ReadOnlySpan<byte> size = header.Slice(48, 10);
            if (!long.TryParse(size, NumberStyles.AllowTrailingWhite, CultureInfo.InvariantCulture, out long length)
                || length > archive.Length - archive.Position)
            {
                throw new InvalidDataException("it is cut off");
            }

            if (Encoding.ASCII.GetString(header[..16]).TrimEnd(' ', '/') == name)
                return new ArchiveMember(archive, length);
            archive.Position += length + length % 2;
        }

        throw new InvalidDataException($"it has no {name}");
    }

    /// <summary>The checksum lies past the end of the tar archive, where that reader stops.</summary>
    private static void ReadToChecksum(GZipStream unpacked)
    {
        try
        {
            unpacked.CopyTo(Stream.Null, bufferSize: 4096);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("its checksum is wrong", error);
        }
    }

    private Dictionary<string, string> ReadControl()
    {
        Dictionary<string, string> fields = [];
        foreach (TarEntry entry in Files("control.tar.gz").Where(entry => entry.Name == "./control"))
        {
            foreach (string line in new StreamReader(entry.DataStream!).ReadToEnd().Split('\n'))
            {
                if (line.Split(": ", 2) is [string name, string value])
                    fields.TryAdd(name, value.Trim());
            }
        }

        return fields;
    }

    private IEnumerable<TarEntry> Files(string member)
    {
        using Stream archive = _open();
        using var unpacked = new GZipStream(FindMember(archive, member), CompressionMode.Decompress);
        using var tar = new TarReader(unpacked);
        while (tar.GetNextEntry() is { } entry)
        {
            if (entry is { EntryType: TarEntryType.RegularFile or TarEntryType.V7RegularFile, DataStream: not null })
                yield return entry;
        }

        ReadToChecksum(unpacked);
    }
}
