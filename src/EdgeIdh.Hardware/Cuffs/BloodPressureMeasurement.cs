using System.Buffers.Binary;

namespace EdgeIdh.Hardware.Cuffs;

/// <summary>
/// Bluetooth's Blood Pressure Measurement, 0x2A35. A pressure that the cuff could not measure is NaN.
/// </summary>
/// <param name="IsStamped">It has a time field, though that may say "unknown".</param>
/// <param name="TakenAt">By the cuff's clock, which has no time zone.</param>
/// <param name="Doubt">Why the cuff itself doubts it, as a clause; or null.</param>
internal sealed record BloodPressureMeasurement(
    double SystolicMmHg, double DiastolicMmHg, bool IsStamped, DateTime? TakenAt, string? Doubt = null)
{
    private const byte InKilopascals = 0x01, HasTime = 0x02, HasPulse = 0x04, HasUser = 0x08, HasStatus = 0x10;
    private const byte Movement = 0x01, LooseCuff = 0x02, WrongPosition = 0x20;
    private const int TimeAt = 7;
    private const double MmHgPerKilopascal = 7.50062;

    /// <returns>Null if it is cut short.</returns>
    public static BloodPressureMeasurement? Parse(ReadOnlySpan<byte> value)
    {
        byte flags = value.IsEmpty ? default : value[0];
        bool Has(byte flag) => (flags & flag) != 0;
        int BytesIf(byte flag, int bytes) => Has(flag) ? bytes : 0;

        int statusAt = TimeAt + BytesIf(HasTime, 7) + BytesIf(HasPulse, 2) + BytesIf(HasUser, 1);
        if (value.Length < statusAt + BytesIf(HasStatus, 2))
            return null;

        double scale = Has(InKilopascals) ? MmHgPerKilopascal : 1;
        return new BloodPressureMeasurement(
            SystolicMmHg: Math.Round(scale * ShortFloat(value[1..]), 1),
            DiastolicMmHg: Math.Round(scale * ShortFloat(value[3..]), 1),
            IsStamped: Has(HasTime),
            TakenAt: Has(HasTime) ? BluetoothTime.ReadDateTime(value[TimeAt..]) : null,
            Doubt: Has(HasStatus) ? DoubtOf(value[statusAt]) : null);
    }

    /// <summary>IEEE 11073's SFLOAT: a 4-bit power of ten over a 12-bit mantissa. Five words are not numbers.</summary>
    private static double ShortFloat(ReadOnlySpan<byte> bytes)
    {
        short word = BinaryPrimitives.ReadInt16LittleEndian(bytes);
        return word is >= 0x07FE and <= 0x0802 ? double.NaN : ((short)(word << 4) >> 4) * Math.Pow(10, word >> 12);
    }

    /// <summary>
    /// The status's other bits, an irregular, fast or slow pulse, describe the patient and spoil nothing.
    /// </summary>
    private static string? DoubtOf(byte status)
    {
        if ((status & LooseCuff) != 0)
            return "it is loose";
        if ((status & WrongPosition) != 0)
            return "it is in the wrong position";
        return (status & Movement) != 0 ? "the arm moved" : null;
    }
}
