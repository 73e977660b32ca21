using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Cli.Commands;

/// <summary>
/// Makes up the events of one past session at a chair with only a cuff. Running the simulator and the monitor for three
/// months of them would keep the demo busy for minutes.
/// </summary>
internal sealed class DemoSession(DemoPatient patient, Random random)
{
    private const double ReadingEveryS = 1800;
    private const double RecheckAfterS = 600;

    private static readonly string[] Nurses = ["nurse-1", "nurse-2", "nurse-3"];
    private static readonly Symptom[] Symptoms = [Symptom.Cramp, Symptom.Dizziness, Symptom.Nausea];

    private readonly List<SessionEvent> _events = [];
    private readonly string _nurse = Nurses[random.Next(Nurses.Length)];
    private readonly double _durationS = 60 * random.Next(225, 250);
    private double _limitMmHg;
    private int _readings;
    private int _notes;

    public List<Output> Play()
    {
        double gainKg = Math.Round(patient.GainKg * Between(0.65, 1.35), 1);
        double startMmHg = Math.Round(patient.StartMmHg + Between(-12, 12));
        _limitMmHg = patient.Settings.LimitMmHg ?? Nadir.LimitMmHg(startMmHg);
        var planned = new Treatment(patient.TargetKg + gainKg, patient.TargetKg, UfGoalMl: Math.Round(1000 * gainKg));
        Note(new SessionStarted(patient.Code, patient.Settings.Access));
        Note(TreatmentStated.Of(0, planned));
        Read(0, startMmHg);

        // More fluid makes a fall likelier, which is what a patient's page is there to show.
        bool falls = Chance(patient.FallChance * Math.Pow(gainKg / patient.GainKg, 3));
        double? fallS = falls ? ReadingEveryS * random.Next(3, 8) : null;
        ReadThrough(startMmHg, fallS);
        if (Chance(0.08))
            Note(new SymptomNoted(Math.Round(_durationS * Between(0.6, 0.95)), Symptom.Cramp) { Number = ++_notes });
        if (Chance(0.4))
            Prompt(ReadingEveryS * random.Next(1, 3));

        End(planned, shareRemoved: falls ? Between(0.55, 0.95) : Between(0.94, 1.02));
        return [.. _events.OrderBy(happened => happened.TimeS).SelectMany(WithRow)];
    }

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private bool Chance(double probability) => random.NextDouble() < probability;

    private void Note(SessionEvent happened) => _events.Add(happened with { By = _nurse });

    private void Read(double timeS, double systolicMmHg)
    {
        double diastolicMmHg = Math.Round(0.5 * systolicMmHg + Between(4, 12));
        Note(new CuffJudged(timeS, Math.Round(systolicMmHg), DiastolicMmHg: diastolicMmHg, Number: ++_readings));
    }

    private void ReadThrough(double startMmHg, double? fallS)
    {
        double sagMmHg = fallS is null ? Between(-4, 20) : 0.6 * (startMmHg - _limitMmHg);
        for (double timeS = ReadingEveryS; timeS < _durationS; timeS += ReadingEveryS)
        {
            double mmHg = startMmHg - sagMmHg * Math.Min(1, timeS / (fallS ?? _durationS)) + Between(-5, 5);
            if (timeS == fallS)
                Fall(timeS);
            else
                Read(timeS, Math.Max(mmHg, _limitMmHg + Between(2, 8)));
        }
    }

    /// <summary>Most red alarms are answered quickly, some slowly, and a few never.</summary>
    private void Fall(double timeS)
    {
        double mmHg = Math.Round(_limitMmHg - Between(2, 18));
        Read(timeS, mmHg);
        string reason = $"Cuff reading {mmHg} is under the limit of {_limitMmHg} mmHg.";
        var red = new AlarmChanged(timeS, Alarm.LowPressure, AlarmPriority.High, AlarmState.Raised, reason);
        _events.Add(red);
        Read(timeS + RecheckAfterS, _limitMmHg + Between(5, 20));
        if (Chance(0.08))
        {
            Note(red with { TimeS = _durationS, State = AlarmState.Cleared, Reason = "The session was stopped." });
            return;
        }

        double answerS = timeS + Math.Round(Chance(0.2) ? Between(120, 480) : Between(8, 70));
        Note(red with { TimeS = answerS, State = AlarmState.Acknowledged });
        Treat(answerS + 30);
        Note(red with { TimeS = timeS + RecheckAfterS, State = AlarmState.Cleared, Reason = "It has recovered." });
    }

    private void Treat(double timeS)
    {
        if (Chance(0.65))
            Note(new SymptomNoted(timeS, Symptoms[random.Next(Symptoms.Length)]) { Number = ++_notes });
        if (Chance(0.8))
            Note(new ActionNoted(timeS + 20, NurseAction.UfLowered, Note: null, VolumeMl: null) { Number = ++_notes });
        if (Chance(0.4))
            Note(new ActionNoted(timeS + 60, NurseAction.Saline, Note: null, VolumeMl: 200) { Number = ++_notes });
    }

    /// <summary>A low alarm asks for a reading, and ends by itself when that comes.</summary>
    private void Prompt(double readingS)
    {
        double askedS = readingS - random.Next(30, 300);
        var prompt =
            new AlarmChanged(askedS, Alarm.CheckPressure, AlarmPriority.Low, AlarmState.Raised, "A reading is due.");
        _events.Add(prompt);
        if (Chance(0.7))
            Note(prompt with { TimeS = askedS + random.Next(5, 25), State = AlarmState.Acknowledged });
        _events.Add(prompt with { TimeS = readingS, State = AlarmState.Cleared, Reason = "A reading was taken." });
    }

    private void End(Treatment planned, double shareRemoved)
    {
        double removedMl = 50 * Math.Round(planned.UfGoalMl!.Value * shareRemoved / 50);
        double afterKg = Math.Round(planned.WeightKg!.Value - removedMl / 1000 + Between(-0.2, 0.4), 1);
        Treatment done = planned with { UfRemovedMl = removedMl, WeightAfterKg = Chance(0.96) ? afterKg : null };
        Note(TreatmentStated.Of(_durationS, done));
        Note(new SessionEnded(_durationS));
    }

    /// <summary>A row after each reading is enough to tell the limit.</summary>
    private IEnumerable<Output> WithRow(SessionEvent happened) =>
        happened is CuffJudged ? [happened, new LimitRow(happened.TimeS, _limitMmHg)] : [happened];

    private sealed record LimitRow(double TimeS, double LimitMmHg) : Output(TimeS)
    {
        public override Field[] Fields() => [new("time_s", TimeS), new("limit_mmhg", LimitMmHg)];
    }
}
