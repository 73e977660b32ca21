using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace EdgeIdh.Hardware.Cuffs;

internal enum ParCommand
{
    Start = 1,
    ManualMode = 3,
    AskStatus = 18,
    AdultMode = 24,
}

/// <summary>What a PAR NIBP module says between STX and ETX.</summary>
internal abstract partial record ParFrame
{
    public const byte Stx = 0x02, Etx = 0x03;

    public static byte[] Encode(ParCommand command)
    {
        string text = $"{(int)command:00};;";
        return [Stx, .. Encoding.ASCII.GetBytes(text + Checksum(text)), Etx];
    }

    /// <returns>Null for a frame that is garbled or of no interest.</returns>
    public static ParFrame? Parse(string text)
    {
        if (PressureText().IsMatch(text))
            return text.StartsWith("999", StringComparison.Ordinal) ? new Ended() : new Inflated();

        Match status = StatusText().Match(text);
        if (!status.Success || text[^2..] != Checksum(text[..^2]))
            return null;

        int? Number(string name) =>
            int.TryParse(status.Groups[name].Value, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
                ? value
                : null;
        return new Status(Number("state")!.Value, Number("message")!.Value, Number("systolic"), Number("diastolic"));
    }

    private static string Checksum(string text) => $"{text.Sum(c => c) % 256:X2}";

    [GeneratedRegex("^(999|[0-9]{3}C[0-9]S[0-9])$")]
    private static partial Regex PressureText();

    [GeneratedRegex(
        "^S(?<state>[0-9]);A.;C..;M(?<message>[0-9]{2});P(?<systolic>...)(?<diastolic>...)...;R...;T....;;..$")]
    private static partial Regex StatusText();

    /// <summary>The cuff's pressure, sent all through a measurement.</summary>
    public sealed record Inflated : ParFrame;

    public sealed record Ended : ParFrame;

    /// <summary>Its pressures are those of the last good measurement, however long ago that was.</summary>
    public sealed record Status(int State, int Message, int? SystolicMmHg, int? DiastolicMmHg) : ParFrame
    {
        public bool IsStandby => State == 1;

        public bool IsError => State == 2;

        public string? Trouble => Message switch
        {
            0 or 3 => null,
            6 => "The cuff is loose or not connected.",
            7 or 14 => "The cuff or its hose leaks.",
            8 => "The cuff's hose is blocked, or its pump has failed.",
            9 => "The cuff found too few pulses.",
            10 => "The pressure is outside the cuff's range.",
            11 or 13 => "The arm moved too much.",
            12 => "The cuff reached its pressure limit.",
            _ => $"The cuff module reports error {Message:00}.",
        };
    }
}
