using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// Tells a patient's systolic pressures from what a line shows when it is zeroed, flushed or in another unit.
/// </summary>
internal sealed class Plausibility
{
    public const double HighestMmHg = CuffReading.HighestSystolicMmHg;

    /// <summary>A flush bag is at about 300 mmHg, and a monitor's average of a flush is somewhat lower.</summary>
    public const double FlushMmHg = 240;

    // Under this a line is open to the air.
    private const double OpenLineMmHg = 15;

    // After a zeroing or a flush a line can show less than this for a while. The figures are our choice.
    private const double GraveMmHg = 50;
    private const double SettlesForS = 45;

    private bool _hasShownPatient;
    private bool _isDisturbed;
    private double _settledAtS;

    /// <summary>Any pressure in kPa is under 30, so less is believed only from a channel that has shown more.</summary>
    public double LowestMmHg => _hasShownPatient ? OpenLineMmHg : CuffReading.LowestSystolicMmHg;

    public static bool IsPossible(double systolicMmHg) => systolicMmHg is >= OpenLineMmHg and <= HighestMmHg;

    public static bool IsGrave(double systolicMmHg) => systolicMmHg < GraveMmHg;

    /// <summary>The line has been zeroed, flushed or away.</summary>
    public void NoteDisturbance() => _isDisturbed = true;

    /// <summary>
    /// Whether the line may still be recovering. Its time runs from the first question after a disturbance.
    /// </summary>
    public bool IsSettling(double timeS)
    {
        if (_isDisturbed)
            _settledAtS = timeS + SettlesForS;
        _isDisturbed = false;
        return timeS < _settledAtS;
    }

    /// <summary>Takes each of a channel's systolic pressures in order.</summary>
    public bool Believes(double timeS, double systolicMmHg)
    {
        if (systolicMmHg < LowestMmHg || systolicMmHg >= FlushMmHg)
        {
            NoteDisturbance();
            return systolicMmHg is >= FlushMmHg and <= HighestMmHg;
        }

        bool isSettling = IsSettling(timeS);
        if (IsGrave(systolicMmHg))
            return !isSettling;

        _hasShownPatient = true;
        return true;
    }
}
