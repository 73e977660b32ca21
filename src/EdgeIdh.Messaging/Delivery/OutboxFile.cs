using System.Buffers.Binary;
using System.IO.Hashing;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using Microsoft.Win32.SafeHandles;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>One session's numbered messages on disk, as docs/chair.md describes the format. The nth record has <c>seq</c> n.</summary>
internal sealed class OutboxFile(string path)
{
    public const string Extension = ".outbox";

    private const ushort Version = 1;
    private const int PublishedAt = 8, FinalCountAt = 16, HeaderBytes = 24, FrameBytes = 4 + 4 + 1;

    // Where each record starts, and then where the next will. A finished file is indexed only if it is read.
    private List<long>? _offsets;

    private static ReadOnlySpan<byte> Magic => "IDHOUT"u8;

    public string Path => path;

    /// <summary>How many records the file holds, and how many of them the broker had taken when it was last noted.</summary>
    /// <exception cref="BadInputException">It is of a newer version.</exception>
    public (long Count, long Published) Open()
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        using (SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite))
        {
            if (RandomAccess.Read(file, header, 0) < HeaderBytes || !header.StartsWith(Magic))
                return (0, 0);
        }

        if (BinaryPrimitives.ReadUInt16LittleEndian(header[Magic.Length..]) is > Version and var version)
            throw new BadInputException($"{path}: the outbox is of version {version}, and this EdgeIdh reads up to {Version}. Update EdgeIdh.");

        long count = BinaryPrimitives.ReadInt64LittleEndian(header[FinalCountAt..]);
        count = count is > 0 and < int.MaxValue ? count : Offsets().Count - 1;
        return (count, Math.Clamp(BinaryPrimitives.ReadInt64LittleEndian(header[PublishedAt..]), 0, count));
    }

    /// <summary>Writes records after those that are sound, over whatever a tear or a failed write left there.</summary>
    /// <param name="messages">Null stands for one that is lost.</param>
    public void Append(IEnumerable<Message?> messages)
    {
        using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        List<long> offsets = Offsets(), ends = [];
        if (offsets.Count == 1)
            file.Write([.. Magic, (byte)Version, Version >> 8, .. new byte[HeaderBytes - PublishedAt]]);

        file.Position = offsets[^1];
        foreach (Message? message in messages)
        {
            byte[] record = [.. new byte[FrameBytes - 1], (byte)(message?.Topic == Topic.Features ? 'F' : 'E'), .. message?.Payload ?? []];
            BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(4), record.Length - FrameBytes);
            BinaryPrimitives.WriteUInt32LittleEndian(record, Crc32.HashToUInt32(record.AsSpan(4)));
            file.Write(record);
            ends.Add(file.Position);
        }

        file.Flush();
        if (file.Length > file.Position)
            file.SetLength(file.Position);
        lock (offsets)
            offsets.AddRange(ends);
    }

    /// <returns>Null if it is lost or damaged.</returns>
    public Message? Read(long seq)
    {
        List<long> offsets = Offsets();
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        lock (offsets)
            file.Position = seq < offsets.Count ? offsets[(int)seq - 1] : long.MaxValue / 2;
        return file.Position < file.Length && TryRead(file, out Message? message) ? message : null;
    }

    public void NotePublished(long seq) => WriteHeader(PublishedAt, seq, sync: false);

    /// <summary>Puts the file on the disk for good, as nothing will replay its session again.</summary>
    public void Finish(long count)
    {
        WriteHeader(FinalCountAt, 0, sync: true);
        WriteHeader(FinalCountAt, count, sync: false);
    }

    /// <summary>Frees the index of a finished file.</summary>
    public void Rest() => _offsets = null;

    private static bool TryRead(FileStream file, out Message? message)
    {
        message = null;
        Span<byte> frame = stackalloc byte[FrameBytes];
        if (file.ReadAtLeast(frame, FrameBytes, throwOnEndOfStream: false) < FrameBytes || BinaryPrimitives.ReadInt32LittleEndian(frame[4..]) is not (>= 0 and <= Wire.LargestBytes and var length))
            return false;

        byte[] payload = new byte[length];
        var checksum = new Crc32();
        checksum.Append(frame[4..]);
        checksum.Append(payload.AsSpan(0, file.ReadAtLeast(payload, length, throwOnEndOfStream: false)));
        message = length == 0 ? null : new Message(frame[^1] == 'F' ? Topic.Features : Topic.Events, payload);
        return checksum.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(frame);
    }

    private List<long> Offsets()
    {
        if (_offsets is { } known)
            return known;

        List<long> offsets = [HeaderBytes];
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        byte[] header = new byte[HeaderBytes];
        if (file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes && header.AsSpan().StartsWith(Magic))
        {
            while (TryRead(file, out _))
                offsets.Add(file.Position);
        }

        return _offsets = offsets;
    }

    private void WriteHeader(int offset, long value, bool sync)
    {
        Span<byte> bytes = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.Write(file, bytes, offset);
        if (sync)
            RandomAccess.FlushToDisk(file);
    }
}
