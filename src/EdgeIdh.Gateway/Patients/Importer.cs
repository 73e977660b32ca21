using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A cuff table of sessions from before a unit had EdgeIdh.</summary>
/// <param name="Path">What to call the table in an error.</param>
public sealed record ImportRequest(string Unit, CuffTable Table, string Path)
{
    /// <summary>The date of each patient's last session, for a table that only numbers them.</summary>
    public DateOnly? LastSession { get; init; }

    /// <summary>Whoever asks has said that the unit is meant, though the store does not know it.</summary>
    public bool IsNewUnit { get; init; }
}

/// <param name="TooOld">Sessions that were left out, as they are past the gateway's retention.</param>
/// <param name="IsFirstOfUnit">The store knew nothing of the unit before.</param>
public sealed record Imported(int Patients, int Sessions, int TooOld, bool IsFirstOfUnit);

/// <summary>Keeps each imported session's readings, weights and fluid. Use it in a transaction.</summary>
/// <param name="skew">How far <paramref name="now"/> is ahead of the <see cref="StoreClock"/>.</param>
/// <param name="retention">Null for ever.</param>
internal sealed class Importer(
    Connection db, ImportRequest request, DateTimeOffset now, TimeSpan skew, TimeSpan? retention)
{
    private const int SessionsPerWeek = 3;

    private bool IsNumbered => request.LastSession is not null;

    /// <returns>For each patient, how many of their sessions were recent enough to keep.</returns>
    /// <exception cref="BadInputException">
    /// A code is too long, or a session's date is unknown or yet to come.
    /// </exception>
    public List<int> Import()
    {
        bool hasDates = request.Table.Sessions[0].Started is not null;
        if (hasDates && IsNumbered)
            throw new BadInputException($"{request.Path}: it has its own dates. Leave out --last-session.");
        if (!hasDates && !IsNumbered)
        {
            throw new BadInputException(
                $"{request.Path}: it numbers its sessions, so their age is unknown. "
                + "Give the sessions as dates, or give --last-session DATE.");
        }

        return [.. request.Table.Sessions.GroupBy(session => session.Patient, (_, own) => ImportPatient([.. own]))];
    }

    private static bool HaveSameReadings(ImportedSession one, ImportedSession other) =>
        one.LowestMmHg == other.LowestMmHg && one.HighestMmHg == other.HighestMmHg;

    // A row from before numbers were recorded can be known only by its readings.
    private static bool IsCopyOf(ImportedSession stored, ImportedSession session) =>
        HaveSameReadings(stored, session) && (stored.Number is null || stored.Number == session.Number);

    /// <summary>For a log that has a running total, and no rate.</summary>
    private static double? RateOfTotals(MachineLog log)
    {
        MachineState[] totals = [.. log.States.Where(state => state.Values.UfRemovedMl is not null)];
        if (totals.MaxBy(state => state.Values.UfRemovedMl) is not { } highest)
            return null;

        double volumeMl = highest.Values.UfRemovedMl!.Value - totals[0].Values.UfRemovedMl!.Value;
        return MeanRate.Of(volumeMl, highest.TimeS - totals[0].TimeS);
    }

    private int ImportPatient(CuffSession[] own)
    {
        var patient = Patient.Parse(request.Unit, own[0].Patient);
        ImportedSession[] sessions =
            [.. own.Select((session, i) => Summarise(session, laterSessions: own.Length - 1 - i))];
        DateTimeOffset lastDay = sessions.Max(session => session.Day);
        if (lastDay >= now + SessionRecords.DateDoubt)
        {
            throw new BadInputException(
                $"{request.Path}: {patient.Code}'s last session is dated {lastDay:yyyy-MM-dd}, which is yet to come. "
                + "Check the dates, and this computer's clock.");
        }

        foreach (ImportedSession replaced in Replaced(ImportTable.OfPatient(db, patient), sessions))
            ImportTable.Delete(db, patient, replaced.Day);

        ImportedSession[] recent = [.. sessions.Where(session => retention is null || now - session.Day <= retention)];
        foreach (IGrouping<DateOnly, ImportedSession> day in recent.GroupBy(session => session.Date))
        {
            foreach ((int earlier, ImportedSession session) in day.Index())
                ImportTable.Add(db, patient, session with { Day = session.Day.AddMilliseconds(earlier) }, skew);
        }

        PatientCodeTable.OutdateHistories(db, patient);
        return recent.Length;
    }

    /// <summary>
    /// Those of the days that the table spans; and the table's own, wherever an earlier import dated them.
    /// </summary>
    private IEnumerable<ImportedSession> Replaced(List<ImportedSession> stored, ImportedSession[] sessions)
    {
        var days = new Days(sessions.Min(session => session.Date), sessions.Max(session => session.Date));
        IEnumerable<ImportedSession> spanned = stored.Where(row => days.Contain(row.Date));

        // Another table may use the same numbers, so they count only if most of their readings agree too.
        List<ImportedSession> copies = stored.FindAll(row => sessions.Any(session => IsCopyOf(row, session)));
        List<ImportedSession> namesakes = stored.FindAll(row => sessions.Any(session => session.Number == row.Number));
        bool isSameTable = IsNumbered && copies.Count > 0 && 2 * copies.Count >= namesakes.Count;
        return isSameTable ? spanned.Union(copies).Union(namesakes) : spanned;
    }

    private ImportedSession Summarise(CuffSession session, int laterSessions)
    {
        DateOnly date = request.LastSession is { } last
            ? DateOnly.FromDayNumber(Math.Max(0, last.DayNumber - 7 * laterSessions / SessionsPerWeek))
            : DateOnly.FromDateTime(session.Started!.Value);
        return new ImportedSession(
            new DateTimeOffset(date, new TimeOnly(12, 0), TimeSpan.Zero),
            session.Readings.Min(reading => reading.SystolicMmHg),
            session.Readings.Max(reading => reading.SystolicMmHg),
            IsNumbered ? session.Name : "")
        {
            Treatment = session.Machine.Totals,
            UfMeanRateMlH = session.Machine.UfMeanRateMlH ?? RateOfTotals(session.Machine),
            Readings = session.Readings,
        };
    }
}
