using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Formats.Tables;

/// <summary>One session of a cuff table.</summary>
/// <param name="Name">As the table gives it, or else its date.</param>
/// <param name="Started">Null in a table that only numbers its sessions.</param>
/// <param name="Readings">At least one, in time order.</param>
public sealed record CuffSession(string Patient, string Name, DateTime? Started, CuffReading[] Readings);

/// <summary>The cuff readings of many sessions, in whatever order the rows came.</summary>
/// <param name="Sessions">By patient, and each patient's oldest first.</param>
/// <param name="Notes">What was left out, or looks mistyped.</param>
public sealed partial record CuffTable(IReadOnlyList<CuffSession> Sessions, IReadOnlyList<string> Notes)
{
    /// <summary>Longer than any wait within a session, and shorter than the wait for the next.</summary>
    private const double BetweenSessionsS = 8 * 3600;

    /// <summary>True for a table of patients' pressures, and not for a manifest of their files or one recording.</summary>
    public static bool IsOne(string path, TableOptions options) => File.Exists(path) && SignalFiles.IsTable(path) && CuffTableRows.AreIn(path, options);

    /// <param name="skipBadRows">Leave faulty rows out and note them, in place of refusing the table.</param>
    /// <exception cref="BadInputException">It is no cuff table, or has faulty rows.</exception>
    public static CuffTable Read(string path, TableOptions? options = null, bool skipBadRows = false, CancellationToken cancellation = default)
    {
        var rows = new CuffTableRows(path, options ?? new TableOptions(), cancellation);
        List<CuffSession> sessions = [];
        int repeats = 0;
        foreach ((string patient, List<CuffRow> own) in rows.ByPatient.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            foreach (ArraySegment<CuffRow> session in Split([.. own], rows.AreSessionsNumbered))
            {
                CuffRow first = session[0];
                DateTime? started = (rows.AreSessionsNumbered ? null : first.Label?.Date) ?? first.Stamp;
                if (Readings(session, rows, ref repeats) is { Length: > 0 } readings)
                    sessions.Add(new CuffSession(patient, first.Label?.Text ?? $"{started:yyyy-MM-dd}", started, readings));
            }
        }

        if (rows.Faults.Count > 0 && (!skipBadRows || sessions.Count == 0))
            throw new BadInputException($"{path}, {rows.Faults.Causes}. {rows.Faults.Remedy}{(skipBadRows ? "" : " To leave such rows out, give --skip-bad-rows.")}");

        string?[] notes =
        [
            rows.Faults.Count == 0 ? null : $"Left out of {Path.GetFileName(path)}: {rows.Faults.Causes}.",
            repeats == 0 ? null : $"{repeats} {(repeats == 1 ? "row repeats" : "rows repeat")} the reading before, which counts once.",
            Lookalikes(rows.ByPatient.Keys) is [var one, var other, ..]
                ? $"The codes \"{Table.Shown(one)}\" and \"{Table.Shown(other)}\" are taken as two patients. If they are one, spell them alike."
                : null,
        ];
        return sessions.Count > 0 ? new CuffTable(sessions, [.. notes.OfType<string>()]) : throw new BadInputException($"{path}: it holds no readings. Check that it is the right file, and whole.");
    }

    /// <summary>The first codes that differ only in letter case, width, accents or a mark at either end.</summary>
    private static string[]? Lookalikes(IEnumerable<string> codes) => codes
        .GroupBy(code => Accented().Replace(string.Concat(code.Select(ColumnName.Narrow)), "?").Trim('.', ',', '*', '\'').ToUpperInvariant(), (_, alike) => alike.ToArray())
        .FirstOrDefault(alike => alike.Length > 1);

    // An accented letter can be saved as one character or as two.
    [GeneratedRegex(@"\p{L}\p{Mn}+|[\u00C0-\u024F]")]
    private static partial Regex Accented();

    /// <summary>A patient's sessions, oldest first: by their labels, or without those by the gaps in the clock.</summary>
    private static IEnumerable<ArraySegment<CuffRow>> Split(CuffRow[] rows, bool numbered)
    {
        double Order(in CuffRow row) => numbered ? row.Label!.Number : CuffTableRows.Seconds(row.Label?.Date ?? row.Stamp!.Value);

        Array.Sort(rows, (a, b) => (Order(a), a.Stamp, a.Line).CompareTo((Order(b), b.Stamp, b.Line)));
        for (int from = 0, to = 1; from < rows.Length; to++)
        {
            if (to < rows.Length && Order(rows[to]) - Order(rows[to - 1]) <= (rows[to].Label is null ? BetweenSessionsS : 0))
                continue;
            yield return new ArraySegment<CuffRow>(rows, from, to - from);
            from = to;
        }
    }

    private static CuffReading[] Readings(Span<CuffRow> session, CuffTableRows table, ref int repeats)
    {
        table.CountFromStart(session);
        session.Sort((a, b) => (a.TimeS, a.Stamp, a.Line).CompareTo((b.TimeS, b.Stamp, b.Line)));
        List<CuffReading> readings = new(session.Length);
        for (int from = 0, to; from < session.Length; from = to)
        {
            CuffRow row = session[from];
            bool agreed = true;
            for (to = from + 1; to < session.Length && (session[to].TimeS, session[to].Stamp) == (row.TimeS, row.Stamp); to++)
            {
                if (session[to].SystolicMmHg == row.SystolicMmHg)
                    continue;
                table.Faults.Add(row.Line, $"lines {row.Line} and {session[to].Line}: there are two pressures at one time, {row.SystolicMmHg} and {session[to].SystolicMmHg}. Keep the right one.");
                agreed = false;
            }

            // A machine's log writes the last reading on every row until there is a new one.
            bool repeated = table.IsMachineLog && readings is [.., var last] && (last.SystolicMmHg, last.DiastolicMmHg) == (row.SystolicMmHg, row.DiastolicMmHg);
            repeats += agreed ? to - from - (repeated ? 0 : 1) : 0;
            if (agreed && !repeated)
                readings.Add(new CuffReading(row.TimeS, row.SystolicMmHg, row.DiastolicMmHg));
        }

        return [.. readings];
    }
}
