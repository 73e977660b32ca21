namespace EdgeIdh.Hardware.Cuffs;

/// <summary>Tells a Bluetooth cuff's new measurements from the stored ones that it sends on connecting.</summary>
internal sealed class ReplayGuard(TimeProvider time, CuffClock clock)
{
    private const string Misdated =
        "The cuff sent a reading that is not dated now, and it was not used. " +
        "If it is new, type it in and set the cuff's clock.";

    private const string Undated =
        "The cuff sent a reading with no date, which may be an old one, and it was not used. If it is new, type it in.";

    // Stored readings come just before the new one, and are then no cause to call a nurse.
    private static readonly TimeSpan NewOneWithin = TimeSpan.FromSeconds(10);

    // Our choice: longer than the pauses while a cuff sends its store, and shorter than any measurement.
    private static readonly TimeSpan QuietBeforeUndated = TimeSpan.FromSeconds(10);

    private DateTime _newest;
    private byte[] _lastUndated = [];
    private (long At, string Notice)? _refusal;

    /// <summary>Null while there is no link.</summary>
    private long? _quietSince;

    /// <summary>A cuff whose readings cannot be used must not be ignored in silence.</summary>
    public string? Notice =>
        _refusal is { } refusal && time.GetElapsedTime(refusal.At) >= NewOneWithin ? refusal.Notice : null;

    /// <param name="isListening">The cuff is connected, and has been asked for its readings.</param>
    public void NoteLink(bool isListening) => _quietSince = isListening ? _quietSince ?? time.GetTimestamp() : null;

    public void Forget() => _refusal = null;

    /// <returns>Null for a measurement that is not known to be new.</returns>
    public CuffResult? Judge(byte[] value)
    {
        bool wasQuiet = _quietSince is { } since && time.GetElapsedTime(since) >= QuietBeforeUndated;
        if (_quietSince is not null)
            _quietSince = time.GetTimestamp();
        if (BloodPressureMeasurement.Parse(value) is not { } measurement)
            return new CuffResult.Failed("The cuff's message was garbled.");

        bool isNew = measurement.IsStamped ? IsDatedNow(measurement.TakenAt) : IsNewThoughUndated(value, wasQuiet);
        if (!isNew)
            return null;

        _refusal = null;
        return ResultOf(measurement);
    }

    private static CuffResult ResultOf(BloodPressureMeasurement measurement)
    {
        if (double.IsNaN(measurement.SystolicMmHg))
            return new CuffResult.Failed("The cuff gave no reading.");

        // The number is told all the same, since a patient who is collapsing may well move.
        if (measurement.Doubt is { } doubt)
        {
            return new CuffResult.Failed(
                $"The cuff read a systolic of {measurement.SystolicMmHg:0} mmHg, but says that {doubt}.");
        }

        double? diastolicMmHg = double.IsNaN(measurement.DiastolicMmHg) ? null : measurement.DiastolicMmHg;
        return CuffResult.Of(measurement.SystolicMmHg, diastolicMmHg);
    }

    private bool IsDatedNow(DateTime? takenAt)
    {
        if (takenAt is not { Year: > 1 and < 9999 } local)
            return Refuse(Misdated);

        // One that is dated now, and yet long before the last, shows that the clock was set back.
        bool isNow = clock.IsNow(local);
        bool isSetBack = isNow && !CuffClock.IsNear(local, _newest) && !clock.IsNow(_newest);
        if (local <= _newest && !isSetBack)
            return false;
        if (!isNow)
            return Refuse(Misdated);

        _newest = local;
        return true;
    }

    /// <summary>
    /// With no date, only one that was measured while the link was up is surely the present patient's.
    /// </summary>
    private bool IsNewThoughUndated(byte[] value, bool wasQuiet)
    {
        bool isRepeat = value.SequenceEqual(_lastUndated);
        _lastUndated = value;
        if (!wasQuiet)
            return Refuse(Undated);
        return !isRepeat;
    }

    private bool Refuse(string notice)
    {
        _refusal ??= (time.GetTimestamp(), notice);
        return false;
    }
}
