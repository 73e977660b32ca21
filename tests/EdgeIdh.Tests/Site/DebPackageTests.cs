using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Tests.Site;

/// <summary>Sound packages that have gzip's first two bytes wherever a read of the member before them could end.</summary>
public sealed class DebPackageTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_package_is_unpacked_whole_at_every_alignment()
    {
        for (int shift = 0; shift < 64; shift++)
            AssertUnpacked(Program(bytes: 40_000 + 129 * shift, shift), notesBytes: 67 * shift);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_package_of_a_real_size_is_unpacked_as_dpkg_does(int shift)
    {
        byte[] program = Program(bytes: 28_000_000, shift);
        AssertUnpacked(program, notesBytes: 0);

        Assert.Equal(0, TrialSite.Run("dpkg-deb", "--extract", _folder["a.deb"], _folder["dpkg"]).ExitCode);
        Assert.True(program.SequenceEqual(File.ReadAllBytes(_folder["dpkg/usr/lib/edgeidh/edgeidh"])));
    }

    private static byte[] Program(int bytes, int shift)
    {
        byte[] program = new byte[bytes];
        for (int i = 0; i < bytes; i++)
            program[i] = (i + shift) % 2 == 0 ? (byte)0x1F : (byte)0x8B;
        return program;
    }

    /// <summary>Stored without compression, so that the content's bytes stand in the package as they are.</summary>
    private static byte[] TarGz(string name, byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.NoCompression))
        using (var tar = new TarWriter(gzip))
            tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(content) });
        return packed.ToArray();
    }

    private static void AddMember(Stream archive, string name, byte[] content)
    {
        archive.Write(Encoding.ASCII.GetBytes($"{name,-16}{0,-12}{0,-6}{0,-6}{100644,-8}{content.Length,-10}`\n"));
        archive.Write(content);
        if (content.Length % 2 == 1)
            archive.Write("\n"u8);
    }

    private void AssertUnpacked(byte[] program, int notesBytes)
    {
        string notes = new('x', notesBytes);
        string control = $"Package: edgeidh\nVersion: 1.2.3\nArchitecture: arm64\nDescription: trial{notes}\n";
        using (FileStream archive = File.Create(_folder["a.deb"]))
        {
            archive.Write("!<arch>\n"u8);
            AddMember(archive, "debian-binary", "2.0\n"u8.ToArray());
            AddMember(archive, "control.tar.gz", TarGz("./control", Encoding.ASCII.GetBytes(control)));
            AddMember(archive, "data.tar.gz", TarGz("./usr/lib/edgeidh/edgeidh", program));
        }

        DebPackage.InPlace(_folder["a.deb"]).Unpack(_folder.Root);

        Assert.True(program.SequenceEqual(File.ReadAllBytes(_folder["edgeidh"])));
    }
}
