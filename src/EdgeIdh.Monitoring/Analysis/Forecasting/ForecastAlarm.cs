using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>Raises <c>idh_forecast</c> while a fall is expected. One slow decline is one alarm.</summary>
internal sealed class ForecastAlarm(SafetyCore safety)
{
    private const double RaiseAfterS = 15;
    private const double EndAfterS = 1200;
    private const double RestateEveryS = 60;
    private const double FreshReadingS = 300;

    private double _expectedForS;
    private double _expectedAtS;
    private double? _raisedAtS;
    private LoggedReading? _slip;

    /// <summary>One raised while the reading stood ends at the next row, unless a fall is still expected.</summary>
    public void NoteWithdrawal(LoggedReading reading)
    {
        if (_raisedAtS >= reading.Reading.TimeS)
            _slip = reading;
    }

    /// <summary>Call at each row.</summary>
    /// <param name="evidence">Why a fall is expected; null if it is not, or if that is unknown.</param>
    public void Step(double timeS, string? evidence)
    {
        _expectedForS = evidence is null ? 0 : _expectedForS + FeatureRow.EveryS;
        if (evidence is not null)
        {
            _expectedAtS = timeS;
            Announce(timeS, evidence);
        }
        else if (_slip is not null)
        {
            _raisedAtS = null;
            safety.Board.Withdraw(Alarm.IdhForecast, $"The reading of {_slip.Reading} was withdrawn.", by: null);
        }
        else if (timeS - _expectedAtS >= EndAfterS)
        {
            End("Nothing has pointed to a fall for 20 min.");
        }

        _slip = null;
    }

    public void End(string reason)
    {
        _raisedAtS = null;
        safety.Board.Release(Alarm.IdhForecast, reason);
    }

    private void Announce(double timeS, string evidence)
    {
        // A fall that has come needs no forecast. Once raised, the evidence is restated each minute.
        bool isDue = _raisedAtS is null ? _expectedForS >= RaiseAfterS : timeS % RestateEveryS == 0;
        if (!isDue || safety.LowPressure.IsLow)
            return;

        _raisedAtS ??= timeS;
        bool hasFreshReading = timeS - safety.Readings.Latest?.Reading.TimeS < FreshReadingS;
        string action = hasFreshReading ? "Go to the patient." : "Take a cuff reading.";
        safety.Board.Set(Alarm.IdhForecast, $"{evidence} {action}");
    }
}
