using System.Buffers.Binary;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>Bluetooth's two ways to give a local time.</summary>
internal static class BluetoothTime
{
    private const byte SetByHand = 0x01;

    /// <summary>Date Time, 0x2A08.</summary>
    public static byte[] DateTime(DateTime at) =>
    [
        (byte)at.Year, (byte)(at.Year >> 8), (byte)at.Month, (byte)at.Day,
        (byte)at.Hour, (byte)at.Minute, (byte)at.Second,
    ];

    /// <summary>Current Time, 0x2A2B. It adds the weekday (Monday is 1), 256ths of a second, and a reason.</summary>
    public static byte[] CurrentTime(DateTime at)
    {
        int weekday = at.DayOfWeek == DayOfWeek.Sunday ? 7 : (int)at.DayOfWeek;
        return [.. DateTime(at), (byte)weekday, (byte)(at.Millisecond * 256 / 1000), SetByHand];
    }

    /// <returns>Null for a time that is unknown, which is given as zeros.</returns>
    public static DateTime? ReadDateTime(ReadOnlySpan<byte> bytes)
    {
        try
        {
            int year = BinaryPrimitives.ReadUInt16LittleEndian(bytes);
            return new DateTime(year, bytes[2], bytes[3], bytes[4], bytes[5], bytes[6], DateTimeKind.Unspecified);
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }
}
