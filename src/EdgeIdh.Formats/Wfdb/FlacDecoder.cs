using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>A FLAC file's blocks of samples, decoded by the system's libFLAC.</summary>
internal sealed unsafe partial class FlacDecoder : IDisposable
{
    private const string Library = "FLAC";

    // From FLAC/stream_decoder.h.
    private const int InitOk = 0;
    private const int EndOfStream = 4;
    private const int Continue = 0;

    /// <summary>The names of libFLAC 1.5, 1.4 and 1.3, whose decoders are called alike.</summary>
    private static readonly string[] LibraryNames = ["libFLAC.so.14", "libFLAC.so.12", "libFLAC.so.8", "libFLAC"];

    private static readonly Lazy<bool> IsInstalled = new(Load);

    private readonly string _path;
    private nint _decoder;
    private GCHandle _self;
    private int[] _block = [];
    private bool _isDamaged;

    /// <exception cref="BadInputException">The library is missing, or the file is not FLAC.</exception>
    public FlacDecoder(string path)
    {
        if (!IsInstalled.Value)
        {
            throw new BadInputException(
                $"{path}: it is compressed with FLAC, and the libFLAC library is not installed. Install it "
                + "(on Debian 12: apt install libflac12), or convert the record to format 16 with WFDB's xform.");
        }

        // This says why a file cannot be opened, which the library would not.
        Files.OpenRead(path).Dispose();
        _path = path;
        _self = GCHandle.Alloc(this);
        _decoder = New();
        bool isOpen = InitFile(_decoder, path, &OnBlock, null, &OnError, GCHandle.ToIntPtr(_self)) == InitOk;
        if (!isOpen || ReadMetadata(_decoder) == 0 || _isDamaged)
        {
            Dispose();
            throw Damaged();
        }

        StatedLength = TotalSamples(_decoder);
    }

    /// <summary>The samples of each channel; 0 if the writer could not go back to say.</summary>
    public long StatedLength { get; }

    /// <summary>In the block that was read last.</summary>
    public int Channels { get; private set; }

    /// <summary>The samples of each channel in the block that was read last.</summary>
    public int Length { get; private set; }

    public ReadOnlySpan<int> this[int channel] => _block.AsSpan(channel * Length, Length);

    /// <returns>False at the end of the file.</returns>
    public bool ReadBlock()
    {
        Length = 0;
        while (Length == 0 && State(_decoder) != EndOfStream)
        {
            // The library would put silence in place of a damaged block.
            if (ReadSingle(_decoder) == 0 || _isDamaged)
                throw Damaged();
        }

        return Length > 0;
    }

    public BadInputException Damaged() => new($"{_path}: this FLAC file is cut off or damaged. Copy it again.");

    public void Dispose()
    {
        if (_decoder == 0)
            return;

        Delete(_decoder);
        _decoder = 0;
        _self.Free();
    }

    private static bool Load()
    {
        foreach (string name in LibraryNames)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
            {
                NativeLibrary.SetDllImportResolver(
                    typeof(FlacDecoder).Assembly, (wanted, _, _) => wanted == Library ? handle : 0);
                return true;
            }
        }

        return false;
    }

    private static FlacDecoder From(nint self) => (FlacDecoder)GCHandle.FromIntPtr(self).Target!;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int OnBlock(nint decoder, FrameHeader* frame, int** channels, nint self)
    {
        FlacDecoder flac = From(self);
        flac.Length = frame->BlockSize;
        flac.Channels = frame->Channels;
        if (flac._block.Length < flac.Length * flac.Channels)
            flac._block = new int[flac.Length * flac.Channels];
        for (int c = 0; c < flac.Channels; c++)
            new ReadOnlySpan<int>(channels[c], flac.Length).CopyTo(flac._block.AsSpan(c * flac.Length));
        return Continue;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void OnError(nint decoder, int status, nint self) => From(self)._isDamaged = true;

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_new")]
    private static partial nint New();

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_delete")]
    private static partial void Delete(nint decoder);

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_init_file", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int InitFile(
        nint decoder,
        string path,
        delegate* unmanaged[Cdecl]<nint, FrameHeader*, int**, nint, int> onBlock,
        void* onMetadata,
        delegate* unmanaged[Cdecl]<nint, int, nint, void> onError,
        nint self);

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_process_until_end_of_metadata")]
    private static partial int ReadMetadata(nint decoder);

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_process_single")]
    private static partial int ReadSingle(nint decoder);

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_get_state")]
    private static partial int State(nint decoder);

    [LibraryImport(Library, EntryPoint = "FLAC__stream_decoder_get_total_samples")]
    private static partial long TotalSamples(nint decoder);

    /// <summary>The first fields of <c>FLAC__FrameHeader</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct FrameHeader(int BlockSize, int SampleRate, int Channels);
}
