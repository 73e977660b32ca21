using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;

namespace EdgeIdh.Cli.Commands;

/// <summary>The demo's past: patients who each come three times a week, in three shifts, up to yesterday.</summary>
internal sealed class DemoHistory(IReadOnlyList<ChairId> chairs, int patientCount, int days)
{
    public const int ThreeMonthsDays = 92;

    private const int FirstShiftHour = 7;
    private const int ShiftHours = 5;

    private readonly DemoPatient[] _patients = [.. Enumerable.Range(1, patientCount).Select(DemoPatient.Numbered)];

    /// <summary>Told the share of it that has been added, from 0 to 1.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>The newest come first, since those are what a visitor sees first.</summary>
    public async Task AddToAsync(SimulatedPast past, TimeProvider time, CancellationToken cancellation)
    {
        DateTime today = time.GetLocalNow().Date;
        IEnumerable<MadeUpSession> sessions = DatesBefore(today).SelectMany(date => SessionsOn(date, time.LocalTimeZone));
        await past.AddAsync(sessions.Where(session => HasEnded(session, time.GetUtcNow())), cancellation);

        // Last, so that a chair which is sent a patient's settings is sent their whole history too.
        var settings = _patients.ToDictionary(each => new Patient(chairs[0].Unit, each.Code), each => each.Settings);
        await past.AddAsync(settings, cancellation);
        Progress?.Invoke(1);
    }

    private static bool HasEnded(MadeUpSession session, DateTimeOffset now) =>
        session.Started.AddSeconds(session.Outputs[^1].TimeS) < now;

    private IEnumerable<DateTime> DatesBefore(DateTime today)
    {
        for (int done = 0; done < days; done++)
        {
            Progress?.Invoke((double)done / days);
            yield return today.AddDays(-1 - done);
        }
    }

    private IEnumerable<MadeUpSession> SessionsOn(DateTime date, TimeZoneInfo zone)
    {
        if (date.DayOfWeek == DayOfWeek.Sunday)
            yield break;

        // Half come on Monday, Wednesday and Friday, and half on the days after.
        DemoPatient[] due = [.. _patients.Where((_, index) => index % 2 != (int)date.DayOfWeek % 2)];
        int shifts = Math.Max(3, (due.Length + chairs.Count - 1) / chairs.Count);
        foreach ((int place, DemoPatient patient) in due.Index())
        {
            var random = new Random(1000 * DateOnly.FromDateTime(date).DayNumber + place);
            double shiftHours = place % shifts * 3.0 * ShiftHours / shifts;
            DateTime start = date.AddHours(FirstShiftHour + shiftHours).AddMinutes(random.Next(25));
            var started = new DateTimeOffset(start, zone.GetUtcOffset(start));
            yield return new MadeUpSession(chairs[place / shifts], started, new DemoSession(patient, random).Play());
        }
    }
}
