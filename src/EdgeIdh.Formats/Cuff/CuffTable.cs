using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

/// <summary>One session of a cuff table.</summary>
/// <param name="Name">As the table gives it, or else its date.</param>
/// <param name="Started">Null in a table that only numbers its sessions.</param>
/// <param name="Readings">At least one, in time order.</param>
public sealed record CuffSession(string Patient, string Name, DateTime? Started, CuffReading[] Readings)
{
    public MachineLog Machine { get; init; } = MachineLog.None;
}

/// <summary>The cuff readings of many sessions, in whatever order the rows came.</summary>
/// <param name="Sessions">By patient, and each patient's oldest first.</param>
/// <param name="Notes">What was left out, or looks mistyped.</param>
public sealed partial record CuffTable(IReadOnlyList<CuffSession> Sessions, IReadOnlyList<string> Notes)
{
    /// <summary>Longer than any wait within a session, and shorter than the wait for the next.</summary>
    private const double BetweenSessionsS = 8 * 3600;

    /// <summary>
    /// True for a table of patients' pressures, and not for a manifest of their files or one recording.
    /// </summary>
    public static bool IsOne(string path, TableOptions options) =>
        File.Exists(path) && SignalFiles.IsTable(path) && CuffTableRows.AreIn(path, options);

    /// <param name="skipBadRows">Leave faulty rows out and note them, in place of refusing the table.</param>
    /// <param name="withMachine">Keep each session's weights and machine's values too.</param>
    /// <exception cref="BadInputException">It is no cuff table, or has faulty rows.</exception>
    public static CuffTable Read(
        string path,
        TableOptions? options = null,
        bool skipBadRows = false,
        bool withMachine = false,
        CancellationToken cancellation = default)
    {
        var rows = new CuffTableRows(path, options, withMachine, cancellation);
        List<CuffSession> sessions = [];
        int repeats = 0;
        foreach (string patient in rows.ByPatient.Keys.Order(StringComparer.Ordinal))
        {
            foreach (ArraySegment<CuffRow> session in Split([.. rows.ByPatient[patient]], rows.AreSessionsNumbered))
            {
                CuffRow first = session[0];
                DateTime? started = (rows.AreSessionsNumbered ? null : first.Label?.Date) ?? first.Stamp;
                string name = first.Label?.Text ?? $"{started:yyyy-MM-dd}";
                if (Readings(session, rows, ref repeats) is not { Length: > 0 } readings)
                    continue;

                MachineLog machine = MachineOf(session, rows);
                sessions.Add(new CuffSession(patient, name, started, readings) { Machine = machine });
            }
        }

        if (rows.Faults.Count > 0 && (!skipBadRows || sessions.Count == 0))
        {
            string orSkip = skipBadRows ? "" : " To leave such rows out, give --skip-bad-rows.";
            throw new BadInputException($"{path}, {rows.Faults.Causes}. {rows.Faults.Remedy}{orSkip}");
        }

        if (sessions.Count == 0)
            throw new BadInputException($"{path}: it holds no readings. Check that it is the right file, and whole.");
        return new CuffTable(sessions, [.. rows.Notes.Distinct(), .. NotesOn(path, rows, repeats)]);
    }

    private static IEnumerable<string> NotesOn(string path, CuffTableRows rows, int repeats)
    {
        if (rows.Faults.Count > 0)
            yield return $"Left out of {Path.GetFileName(path)}: {rows.Faults.Causes}.";
        if (repeats > 0)
            yield return $"Rows that repeat the reading before, which counts once: {repeats}.";
        IEnumerable<string>? alike = rows.ByPatient.Keys.GroupBy(Likeness).FirstOrDefault(codes => codes.Count() > 1);
        if (alike?.ToArray() is [var one, var other, ..])
        {
            yield return $"The codes \"{Cell.Shown(one)}\" and \"{Cell.Shown(other)}\" are taken as two patients. "
                + "If they are one, spell them alike.";
        }
    }

    /// <summary>The same for codes that differ only in letter case, width, accents or a mark at either end.</summary>
    private static string Likeness(string code) =>
        Accented().Replace(string.Concat(code.Select(ColumnName.Narrow)), "?")
            .Trim('.', ',', '*', '\'').ToUpperInvariant();

    // An accented letter can be saved as one character or as two.
    [GeneratedRegex(@"\p{L}\p{Mn}+|[\u00C0-\u024F]")]
    private static partial Regex Accented();

    /// <summary>
    /// A patient's sessions, oldest first: by their labels, or without those by the gaps in the clock.
    /// </summary>
    private static IEnumerable<ArraySegment<CuffRow>> Split(CuffRow[] rows, bool numbered)
    {
        double Order(in CuffRow row) =>
            numbered ? row.Label!.Number : CuffTableRows.Seconds(row.Label?.Date ?? row.Stamp!.Value);

        Array.Sort(rows, (a, b) => (Order(a), a.Stamp, a.Line).CompareTo((Order(b), b.Stamp, b.Line)));
        double longestStep = rows[0].Label is null ? BetweenSessionsS : 0;
        int from = 0;
        for (int to = 1; to <= rows.Length; to++)
        {
            if (to < rows.Length && Order(rows[to]) - Order(rows[to - 1]) <= longestStep)
                continue;
            yield return new ArraySegment<CuffRow>(rows, from, to - from);
            from = to;
        }
    }

    private static CuffReading[] Readings(Span<CuffRow> session, CuffTableRows table, ref int repeats)
    {
        table.CountFromStart(session);
        session.Sort((a, b) => (a.TimeS, a.Stamp, a.Line).CompareTo((b.TimeS, b.Stamp, b.Line)));
        List<CuffReading> rows = new(session.Length);
        while (!session.IsEmpty)
        {
            CuffRow row = session[0];
            int count = 1;
            while (count < session.Length && (session[count].TimeS, session[count].Stamp) == (row.TimeS, row.Stamp))
                count++;
            if (Agree(session[..count], table.Faults))
            {
                rows.Add(new CuffReading(row.TimeS, row.Pressures.SystolicMmHg, row.Pressures.DiastolicMmHg));
                repeats += count - 1;
            }

            session = session[count..];
        }

        List<CuffReading> readings = table.IsMachineLog || HeldReadings.AreIn(rows) ? HeldReadings.Once(rows) : rows;
        repeats += rows.Count - readings.Count;
        return [.. readings];
    }

    private static MachineLog MachineOf(ArraySegment<CuffRow> session, CuffTableRows table) =>
        session[0].Machine is null
            ? MachineLog.None
            : MachineLog.Of(session.Select(row => (row.TimeS, row.Machine!)), table.Notes.Add);

    private static bool Agree(Span<CuffRow> atOneTime, RowFaults faults)
    {
        int before = faults.Count;
        CuffRow first = atOneTime[0];
        foreach (CuffRow other in atOneTime)
        {
            if (other.Pressures.SystolicMmHg == first.Pressures.SystolicMmHg)
                continue;

            string both = $"{first.Pressures.SystolicMmHg} and {other.Pressures.SystolicMmHg}";
            string lines = $"lines {first.Line} and {other.Line}";
            faults.Add(first.Line, $"{lines}: there are two pressures at one time, {both}. Keep the right one.");
        }

        return faults.Count == before;
    }
}
