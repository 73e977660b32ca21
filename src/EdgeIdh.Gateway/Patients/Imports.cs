using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <param name="TooOld">Sessions that were left out, as they could never count.</param>
public sealed record Imported(int Patients, int Sessions, int TooOld);

/// <summary>Sessions from before the unit had EdgeIdh. Only what a history needs of each is kept.</summary>
internal static class Imports
{
    /// <summary>Call it in a transaction. For each patient it replaces what was imported for the days that the table spans.</summary>
    /// <param name="lastSession">The date of each patient's last session, for a table that only numbers them.</param>
    /// <exception cref="BadInputException">A code is too long, or a session's date is unknown or yet to come.</exception>
    public static Imported Store(Connection db, string unit, CuffTable table, string path, DateOnly? lastSession, DateTimeOffset now)
    {
        if (table.Sessions[0].Started.HasValue == lastSession.HasValue)
        {
            throw new BadInputException(lastSession is null
                ? $"{path}: it numbers its sessions, so their age is unknown. Give the sessions as dates, or give --last-session DATE."
                : $"{path}: it has its own dates. Leave out --last-session.");
        }

        var imported = new Imported(0, 0, 0);
        foreach (CuffSession[] sessions in table.Sessions.GroupBy(session => session.Patient, (_, own) => own.ToArray()))
        {
            var patient = Patient.Parse(unit, sessions[0].Patient);
            DateTimeOffset[] days = [.. sessions.Select((session, i) => DayOf(session, back: sessions.Length - 1 - i, lastSession))];
            if (days.Max() >= now + PastSessions.DateDoubt)
                throw new BadInputException($"{path}: {patient.Code}'s last session is dated {days.Max():yyyy-MM-dd}, which is yet to come. Check the dates, and this computer's clock.");

            db.Execute($"delete from imported_sessions where unit = {unit} and patient_code = {patient.Code} and day_ms between {days.Min()} and {days.Max()}");
            (CuffSession Session, DateTimeOffset Day)[] recent = [.. sessions.Zip(days).Where(each => each.Second >= now - PastSessions.Oldest)];
            foreach (IGrouping<DateTimeOffset, double> day in recent.SelectMany(each => each.Session.Readings, (each, reading) => (each.Day, reading.SystolicMmHg)).GroupBy(each => each.Day, each => each.SystolicMmHg))
                db.Execute($"insert into imported_sessions (unit, patient_code, day_ms, lowest_mmhg, highest_mmhg) values ({unit}, {patient.Code}, {day.Key}, {day.Min()}, {day.Max()})");
            imported = new Imported(imported.Patients + Math.Sign(recent.Length), imported.Sessions + recent.Length, imported.TooOld + sessions.Length - recent.Length);
        }

        return imported;
    }

    public static void RemoveTooOld(Connection db, string unit, DateTimeOffset now) =>
        db.Execute($"delete from imported_sessions where unit = {unit} and day_ms < {now - PastSessions.Oldest}");

    private static DateTimeOffset DayOf(CuffSession session, int back, DateOnly? lastSession)
    {
        DateOnly date = lastSession is { } last ? DateOnly.FromDayNumber(Math.Max(0, last.DayNumber - 7 * back / 3)) : DateOnly.FromDateTime(session.Started!.Value);
        return new DateTimeOffset(date, new TimeOnly(12, 0), TimeSpan.Zero);
    }
}
