using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines.KProtocol;

/// <summary>The two use the same letters for different things, so a site must say which its machines speak.</summary>
public enum KDialect
{
    /// <summary>Toray's. Its frames start with K1.</summary>
    K1 = 1,

    /// <summary>Nikkiso's. Its frames start with K2.</summary>
    K2 = 2,
}

/// <summary>An answer to a poll: K, a version, a length, fields of a letter and a value, and a checksum.</summary>
/// <param name="ReadingMark">Changes with each new reading: its time of day in K2, and a count in K1.</param>
/// <param name="Skipped">Why each value that was left out could not be used.</param>
public sealed partial record KFrame(
    MachineValues Values, ShownReading? Reading, string ReadingMark, IReadOnlyList<string> Skipped)
{
    /// <summary>K, a version, three digits of length, that many bytes, and two of checksum.</summary>
    public const int LongestBytes = 1 + 1 + 3 + 999 + 2;

    private const string ReadingTimeForm = "HHmmss";
    private const string NoFrame =
        "The answer is not a K frame. Check the cable, and that the machine is set to 9600 8N1.";

    /// <summary>When the reading was taken, by the machine's clock; null if the frame does not say.</summary>
    public TimeOnly? ReadingTime { get; private init; }

    /// <param name="line">Without its CR LF.</param>
    /// <exception cref="BadInputException">It is torn, damaged, or of the other dialect.</exception>
    public static KFrame Decode(string line, KDialect dialect)
    {
        Dictionary<char, string> fields = FieldsOf(Unwrap(line, dialect));
        var display = new MachineDisplay();

        // A machine that has no value fills its place with a slash, or with dashes or spaces.
        double? Number(char letter, double factor = 1)
        {
            const NumberStyles Plain = NumberStyles.Integer | NumberStyles.AllowDecimalPoint;
            string? text = fields.GetValueOrDefault(letter);
            bool isNumber = double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double value);
            return isNumber ? Math.Round(value * factor, 3) : null;
        }

        MachineValues values = display.Values(quantity => quantity switch
        {
            Quantity.UfGoalMl => Number('A', 1000),
            Quantity.UfRemovedMl => Number('B', 1000),
            Quantity.UfRateMlH => Number('C', 1000),
            Quantity.BloodFlowMlMin => Number('D'),
            Quantity.InTreatment when dialect == KDialect.K2 => Number('M'),
            _ => null,
        });
        if (dialect == KDialect.K1)
        {
            ShownReading? counted = display.Reading(Number('N'), Number('O'), Number('P'));
            return new KFrame(values, counted, fields.GetValueOrDefault('M', ""), display.Skipped);
        }

        ShownReading? timed = display.Reading(Number('T'), Number('U'), Number('V'));
        string mark = fields.GetValueOrDefault('S', "");
        return new KFrame(values, timed, mark, display.Skipped) { ReadingTime = TimeOf(mark) };
    }

    /// <summary>A simulated machine's frame, without its CR LF.</summary>
    /// <param name="readingsSoFar">What K1 tells a new reading by.</param>
    public static string Simulated(KDialect dialect, MachineReport report, int readingsSoFar, TimeZoneInfo zone)
    {
        static string Litres(double? ml) => ((ml ?? 0) / 1000).ToString("00.00", CultureInfo.InvariantCulture);
        static string Whole(double? value) => value?.ToString("00000", CultureInfo.InvariantCulture) ?? "0000/";

        MachineValues values = report.Values ?? new MachineValues();
        MachineReading? cuff = report.Reading;
        string fluid = $"A{Litres(values.UfGoalMl)}B{Litres(values.UfRemovedMl)}C{Litres(values.UfRateMlH)}";
        string systolic = Whole(cuff?.SystolicMmHg);
        string diastolic = Whole(cuff?.DiastolicMmHg);
        string pulse = Whole(cuff?.PulseBpm);
        string dialectsOwn = dialect == KDialect.K1
            ? $"M{Whole(readingsSoFar)}N{systolic}O{diastolic}P{pulse}"
            : $"M{Field.Flag(values.InTreatment == true)}N0S{MarkOf(cuff, zone)}T{systolic}U{diastolic}V{pulse}";

        string fields = $"{fluid}D{Whole(values.BloodFlowMlMin)}{dialectsOwn}";
        string summed = $"K{(int)dialect}{fields.Length:000}{fields}";
        return summed + Checksum(summed);
    }

    private static TimeOnly? TimeOf(string mark)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        bool isTime = TimeOnly.TryParseExact(mark, ReadingTimeForm, invariant, DateTimeStyles.None, out TimeOnly time);
        return isTime ? time : null;
    }

    private static string MarkOf(MachineReading? cuff, TimeZoneInfo zone)
    {
        if (cuff is null)
            return "000/00";
        return TimeZoneInfo.ConvertTime(cuff.Time, zone).ToString(ReadingTimeForm, CultureInfo.InvariantCulture);
    }

    /// <summary>The fields, once the frame around them has been checked.</summary>
    private static string Unwrap(string line, KDialect dialect)
    {
        // Some units leave out the version, and then there are three digits.
        if (FrameForm().Match(line) is not { Success: true } frame)
            throw new BadInputException(NoFrame);

        string fields = frame.Groups["fields"].Value;
        if (int.Parse(frame.Groups["length"].Value, CultureInfo.InvariantCulture) != fields.Length)
            throw new BadInputException("A frame is not as long as it says, so part of it was lost.");
        if (!Checksum(line[..^2]).Equals(line[^2..], StringComparison.OrdinalIgnoreCase))
            throw new BadInputException("A frame's checksum is wrong.");

        string version = frame.Groups["version"].Value;
        if (version.Length > 0 && version != $"{(int)dialect}")
        {
            throw new BadInputException(
                $"The machine answers in K{version}, and is set here as {dialect}. Give its own dialect: k1 or k2.");
        }

        return fields;
    }

    /// <summary>Widths differ between makes, so a value runs up to the next letter.</summary>
    private static Dictionary<char, string> FieldsOf(string text)
    {
        Dictionary<char, string> fields = [];
        foreach (Match field in FieldForm().Matches(text))
        {
            if (!fields.TryAdd(field.Value[0], field.Value[1..]))
                throw new BadInputException($"A frame has the field {field.Value[0]} twice.");
        }

        return fields;
    }

    private static string Checksum(string summed) =>
        (Encoding.ASCII.GetBytes(summed).Sum(each => each) & 0xFF).ToString("x2", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^K(?<version>[0-9])?(?<length>[0-9]{3})(?<fields>[A-Za-z][ -~]*)[0-9a-fA-F]{2}\z")]
    private static partial Regex FrameForm();

    [GeneratedRegex("[A-Za-z][-+ ./0-9]*")]
    private static partial Regex FieldForm();
}
