using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Hl7;

namespace EdgeIdh.Machines.Pcd01;

/// <summary>Gathers one machine's OBX rows into its values and cuff readings.</summary>
internal sealed class ObservationRows(ObservationCodes codes, MessageTimes times)
{
    private const int MostReadings = 32;
    private const int DeepestPath = 8;

    // OBR-7 this near to MSH-7 dates the message, and not what it repeats.
    private static readonly TimeSpan SameMoment = TimeSpan.FromSeconds(2);

    private readonly MachineDisplay _display = new();
    private readonly Dictionary<Quantity, double> _values = [];
    private readonly List<CuffRows> _cuffs = [];
    private readonly Dictionary<string, string> _timesByPath = [];
    private string _orderTime = "";

    /// <summary>Which of the message's patients the rows are of, by position.</summary>
    public int Patient { get; init; }

    public void Add(IEnumerable<Hl7Segment> segments)
    {
        foreach (Hl7Segment segment in segments)
        {
            if (segment.Name == "OBX")
            {
                AddRow(segment);
                continue;
            }

            _orderTime = segment.Text(7);
            _timesByPath.Clear();
        }
    }

    public Pcd01Message ToMessage(Sender sender)
    {
        IEnumerable<DatedReading> all = _cuffs.Select(ToReading).OfType<DatedReading>();
        DatedReading[] readings = [.. all.OrderBy(each => each.TakenAt).TakeLast(MostReadings)];
        var values = _display.Values(quantity => _values.TryGetValue(quantity, out double value) ? value : null);
        return new Pcd01Message(sender, times.SentAt, values, readings, _display.Skipped);
    }

    private static bool IsResult(Hl7Segment row)
    {
        // X marks a row of the device's tree or an invalid value; the others, one that is deleted, wrong or pending.
        bool isVoid = row.Text(11) is "X" or "D" or "W" or "I" or "N";
        bool isFlaggedInvalid = row.Text(8) is "INV" or "NAV";
        bool isEmpty = row.Text(5) is "" or "\"\"";
        return !isVoid && !isFlaggedInvalid && !isEmpty;
    }

    /// <summary>OBX-4 as a place in the device's tree. Zeros at its end stand for the parent: 1.2.0.0 is 1.2.</summary>
    private static string[] PathOf(Hl7Segment row)
    {
        string[] steps = [.. row.Text(4).Split('.').Take(DeepestPath)];
        int last = Array.FindLastIndex(steps, step => step is not ("0" or ""));
        return steps[..(last + 1)];
    }

    private static double? FlagOf(string text) => text.ToUpperInvariant() switch
    {
        "1" or "T" or "TRUE" or "Y" or "YES" or "ON" => 1,
        "0" or "F" or "FALSE" or "N" or "NO" or "OFF" => 0,
        _ => null,
    };

    private void AddRow(Hl7Segment row)
    {
        string[] path = PathOf(row);
        string time = row.Text(14);
        if (time.Length > 0)
            _timesByPath[string.Join('.', path)] = time;
        if (codes.Find(row.Components(3)) is not { } quantity || !IsResult(row))
            return;

        double? number = NumberOf(row, quantity);
        if (quantity is Quantity.SystolicMmHg or Quantity.DiastolicMmHg or Quantity.PulseBpm)
            AddToCuff(quantity, number, time.Length > 0 ? time : ParentTime(path));
        else if (number is not null)
            _values[quantity] = number.Value;
    }

    private string? ParentTime(string[] path)
    {
        for (int depth = path.Length - 1; depth > 0; depth--)
        {
            if (_timesByPath.TryGetValue(string.Join('.', path[..depth]), out string? time))
                return time;
        }

        return null;
    }

    private double? NumberOf(Hl7Segment row, Quantity quantity)
    {
        if (quantity == Quantity.InTreatment)
            return FlagOf(row.Text(5)) ?? Skip($"{quantity.Name()} is neither true nor false.");

        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        bool isNumber = double.TryParse(row.Text(5), Plain, CultureInfo.InvariantCulture, out double value);
        if (!isNumber || !double.IsFinite(value))
            return Skip($"{quantity.Name()} is not a number.");
        if (Units.Factor(quantity, row.Components(6)) is not { } factor)
            return Skip($"{quantity.Name()} has no unit in OBX-6, or one that is not known for it.");
        return Math.Round(value * factor, 3);
    }

    private double? Skip(string why)
    {
        _display.Skip(why);
        return null;
    }

    /// <summary>A quantity that comes a second time starts the next reading.</summary>
    private void AddToCuff(Quantity quantity, double? number, string? ownTime)
    {
        if (_cuffs.Count == 0 || _cuffs[^1].Numbers.ContainsKey(quantity))
            _cuffs.Add(new CuffRows());

        CuffRows cuff = _cuffs[^1];
        cuff.Numbers[quantity] = number;
        if (quantity == Quantity.SystolicMmHg)
        {
            cuff.OwnTime = ownTime;
            cuff.OrderTime = _orderTime;
        }
    }

    private DatedReading? ToReading(CuffRows cuff)
    {
        ShownReading? reading = _display.Reading(
            cuff.Numbers.GetValueOrDefault(Quantity.SystolicMmHg),
            cuff.Numbers.GetValueOrDefault(Quantity.DiastolicMmHg),
            cuff.Numbers.GetValueOrDefault(Quantity.PulseBpm));
        if (reading is null)
            return null;

        string time = cuff.OwnTime ?? cuff.OrderTime;
        DateTimeOffset? stated = time.Length == 0 ? times.SentAt : times.Parse(time);
        if (stated is not { } takenAt)
        {
            _display.Skip("A cuff reading's time is not a time to the minute or better.");
            return null;
        }

        bool hasOwnTime = cuff.OwnTime is not null || (takenAt - times.SentAt).Duration() > SameMoment;
        return new DatedReading(reading, takenAt, hasOwnTime);
    }

    private sealed class CuffRows
    {
        public Dictionary<Quantity, double?> Numbers { get; } = [];

        /// <summary>OBX-14 of the systolic row, or of its nearest parent.</summary>
        public string? OwnTime { get; set; }

        /// <summary>OBR-7.</summary>
        public string OrderTime { get; set; } = "";
    }
}
