using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Schedule;

/// <summary>Turns the calls for a reading that stand into <c>check_pressure</c>, and into requests to a cuff.</summary>
/// <param name="cuffStartsItself">If so, the nurse is prompted only when the cuff has not answered in time.</param>
internal sealed class CuffPrompt(SafetyCore safety, bool cuffStartsItself)
{
    private const double CuffAnswersWithinS = 90;

    // Each has a bit for each place among the calls.
    private int _standing;
    private int _shown;

    private double _standingSinceS = double.PositiveInfinity;
    private double _statedAtS;
    private bool _isPrompting;
    private bool _isNewReading;
    private bool _hasChanged;

    /// <summary>Whatever stands after a reading is news.</summary>
    public void Answer(bool isNewReading)
    {
        _standing = 0;
        _shown = 0;
        _standingSinceS = double.PositiveInfinity;
        _isPrompting = false;
        _isNewReading = isNewReading;
        _hasChanged = true;
    }

    /// <summary>Makes news of a call that may be standing already.</summary>
    public void Renew(int place)
    {
        _standing &= ~(1 << place);
        _shown &= ~(1 << place);
    }

    /// <returns>Whether any call is new.</returns>
    public bool Review(double timeS, ReadingDue?[] calls)
    {
        int standing = 0;
        int shown = 0;
        for (int place = 0; place < calls.Length; place++)
        {
            ReadingDue? call = calls[place];
            if (call is null)
                continue;

            standing |= 1 << place;
            if (IsForNurse(call, timeS))
                shown |= 1 << place;
        }

        bool isNews = (standing & ~_standing) != 0;
        _standing = standing;
        _standingSinceS = standing == 0 ? double.PositiveInfinity : Math.Min(_standingSinceS, timeS);

        // The reason gives the last reading's age, so it is stated again each minute.
        bool isStale = shown != 0 && timeS - _statedAtS >= 60;
        if (shown != _shown || _hasChanged || isStale)
            Announce(timeS, calls, shown);
        return isNews;
    }

    private bool IsForNurse(ReadingDue call, double timeS)
    {
        if (call.Cause == DueCause.Failed)
            return true;

        // A low reading has already called the nurse, so doubts about it go only to a cuff that can measure by itself.
        if (safety.LowPressure.IsCuffLow && call.Cause != DueCause.Low)
            return false;
        return !cuffStartsItself || timeS - _standingSinceS >= CuffAnswersWithinS;
    }

    private void Announce(double timeS, ReadingDue?[] calls, int shown)
    {
        AlarmBoard board = safety.Board;
        if (shown == 0)
        {
            string why = _isNewReading ? "A cuff reading was taken." : "A cuff reading is not needed now.";
            board.Release(Alarm.CheckPressure, why);
        }
        else
        {
            // A prompt that is sounding needs no second start, unless it follows a reading or tells of a failure.
            ReadingDue[] added = [.. Among(calls, shown & ~_shown)];
            bool isNews = !_isPrompting
                || added.Any(call => call.Cause == DueCause.Failed)
                || (added.Length > 0 && board.IsSilenced(Alarm.CheckPressure));
            board.Set(Alarm.CheckPressure, Reason(timeS, Among(calls, shown)), isNews);
        }

        _shown = shown;
        _isPrompting = shown != 0;
        _statedAtS = timeS;
        _isNewReading = false;
        _hasChanged = false;
    }

    private static IEnumerable<ReadingDue> Among(ReadingDue?[] calls, int places) =>
        calls.Where((_, place) => (places & (1 << place)) != 0).OfType<ReadingDue>();

    private string Reason(double timeS, IEnumerable<ReadingDue> calls)
    {
        IEnumerable<string> reasons = calls
            .Where(call => call.Cause is not (DueCause.Routine or DueCause.Fixed or DueCause.Low))
            .Select(call => call.Reason)
            .Distinct();
        return string.Join(' ', [.. reasons, .. DescribeAge(timeS), "Take a cuff reading."]);
    }

    private string[] DescribeAge(double timeS)
    {
        if (safety.Readings.Latest is not { Reading: var latest })
            return [$"There has been no reading in {timeS / 60:0} min."];

        double ageS = timeS - Math.Max(0, latest.TimeS);
        return ageS < 60 ? [] : [$"The last reading, {latest}, is {ageS / 60:0} min old."];
    }
}
