using System.Buffers.Binary;

namespace EdgeIdh.Hardware.Converters.Mcc;

/// <summary>What differs between the MCC 128 and the MCC 118. Framing, commands and flags are the same.</summary>
/// <param name="Filler">What the host sends while it reads.</param>
/// <param name="CountBytes">The width of the two counts in a status reply.</param>
/// <param name="Calibrations">How many slopes and offsets its EEPROM holds.</param>
internal abstract record MccModel(
    string Name,
    ushort Product,
    int SpiHz,
    byte Filler,
    int IdBytes,
    int CountBytes,
    int MostSamplesPerRead,
    int Calibrations)
{
    private const double ClockHz = 16e6;

    public static MccModel Mcc128 { get; } = new Model128();

    public static MccModel Mcc118 { get; } = new Model118();

    /// <summary>The payload that starts an endless scan, and the rate that it gives.</summary>
    public abstract (byte[] Payload, double RateHz) Scan(HardwareSettings settings);

    public abstract int Code(ushort raw);

    public virtual string? LabelOf(int channel) => null;

    public abstract CodeScale Scale(HardwareSettings settings, int channel, MccCalibration calibration);

    private sealed record Model128() : MccModel(
        "MCC 128", 0x0146, 18_000_000, 0x00, IdBytes: 4, CountBytes: 3, MostSamplesPerRead: 2045, Calibrations: 4)
    {
        public override (byte[] Payload, double RateHz) Scan(HardwareSettings settings)
        {
            int divider = 1;
            while (Math.Round(ClockHz / divider / settings.RateHz) > 65536)
                divider *= 2;
            int ticks = (int)Math.Round(ClockHz / divider / settings.RateHz);

            byte[] queue = [.. settings.Inputs.Select(input => (byte)(Range(settings) << 4 | input.Channel))];
            byte[] payload = [0, 0, 0, 0, 0, 0, (byte)(divider - 1), (byte)(queue.Length - 1), .. queue];
            BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(4), (ushort)(ticks - 1));
            return (payload, ClockHz / divider / ticks);
        }

        // Its terminals are marked as four differential pairs.
        public override string LabelOf(int channel) => channel < 4 ? $"CH{channel}H" : $"CH{channel - 4}L";

        // The front end inverts.
        public override int Code(ushort raw) => 65535 - raw;

        public override CodeScale Scale(HardwareSettings settings, int channel, MccCalibration calibration) =>
            calibration.Scale(Range(settings), settings.RangeV, codes: 65536);

        private static int Range(HardwareSettings settings) => Array.IndexOf([10, 5, 2, 1], settings.RangeV);
    }

    private sealed record Model118() : MccModel(
        "MCC 118", 0x0142, 9_600_000, 0xFF, IdBytes: 6, CountBytes: 2, MostSamplesPerRead: 512, Calibrations: 8)
    {
        public override (byte[] Payload, double RateHz) Scan(HardwareSettings settings)
        {
            uint ticks = (uint)Math.Round(ClockHz / settings.RateHz);
            byte[] payload = [0, 0, 0, 0, 0, 0, 0, 0, (byte)settings.Inputs.Sum(input => 1 << input.Channel), 0];
            BinaryPrimitives.WriteUInt32LittleEndian(payload.AsSpan(4), ticks - 1);
            return (payload, ClockHz / ticks);
        }

        public override int Code(ushort raw) => raw;

        public override CodeScale Scale(HardwareSettings settings, int channel, MccCalibration calibration) =>
            calibration.Scale(channel, rangeV: 10, codes: 4096);
    }
}
