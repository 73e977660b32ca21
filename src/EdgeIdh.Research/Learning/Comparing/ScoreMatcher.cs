using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>Puts each line of a table of scores beside our row of the same patient, session and time.</summary>
internal sealed class ScoreMatcher
{
    private const double SameTimeS = 0.005;

    private readonly ScoreSheet _sheet;
    private readonly ScoreTable _table;
    private readonly SessionIndex _index;
    private readonly double[][] _columns;
    private readonly ScoreFaults _faults = new();

    // For each row of each session, the line that gave it, or 0.
    private readonly long[][] _lines;

    private ScoreMatcher(ScoreSheet sheet, ScoreTable table)
    {
        _sheet = sheet;
        _table = table;
        _index = new SessionIndex(sheet.Sessions);
        _columns = [.. table.Names.Select(_ => Enumerable.Repeat(double.NaN, sheet.Rows).ToArray())];
        _lines = [.. sheet.Sessions.Select(session => new long[session.TimesS.Length])];
    }

    /// <param name="skipBadRows">Score the rows that are sound, and note the others.</param>
    /// <exception cref="BadInputException">A line is faulty, or a labelled row has no score.</exception>
    public static (OutsideColumn[] Columns, string[] Notes) Match(ScoreSheet sheet, ScoreTable table, bool skipBadRows)
    {
        var matcher = new ScoreMatcher(sheet, table);
        foreach (ScoreLine line in table.ReadLines(matcher._index.HasSession))
            matcher.Take(line);
        matcher.FindMissingRows();

        OutsideColumn[] columns =
            [.. table.Names.Zip(matcher._columns, (name, scores) => new OutsideColumn(name, scores, IsLive: false))];
        ScoreFaults faults = matcher._faults;
        if (faults.IsEmpty)
            return (columns, [.. table.Notes]);
        if (skipBadRows)
            return (columns, [.. table.Notes, $"Left out of {Path.GetFileName(table.Path)}. {faults}"]);

        throw new BadInputException(
            $"{table.Path}: these scores do not match our rows. {faults} Give one line for each labelled row of the "
            + "predictions.csv that evaluate writes without --scores. To compare on the sound rows alone, "
            + "give --skip-bad-rows.");
    }

    private static string Place(string patient, string session, double timeS) =>
        $"patient {patient}, session {session}, time_s {timeS}";

    /// <summary>The rows at a time. A table may have two readings in one minute.</summary>
    private static IEnumerable<int> RowsAt(double[] timesS, double timeS)
    {
        int found = Array.BinarySearch(timesS, timeS - SameTimeS);
        for (int row = found < 0 ? ~found : found; row < timesS.Length && timesS[row] <= timeS + SameTimeS; row++)
            yield return row;
    }

    private void Take(ScoreLine line)
    {
        if (line.Fault is { } fault)
            _faults.Add("Cells that are not numbers", $"line {line.Number}, where {fault}");
        if (double.IsNaN(line.TimeS))
            return;

        if (_index.Find(line.Patient, line.Session) is { Count: > 0 } sessions)
            TakeInto(sessions, line);
        else if (_index.HasPatient(line.Patient))
            _faults.Add("Lines of an unknown session", $"line {line.Number}, \"{line.Session}\" of {line.Patient}");
        else
            _faults.Add("Lines of an unknown patient", $"line {line.Number}, \"{line.Patient}\"");
    }

    /// <param name="sessions">More than one if a patient had two of one name, as on one date.</param>
    private void TakeInto(IReadOnlyList<int> sessions, ScoreLine line)
    {
        (int Session, int Row)? taken = null;
        foreach (int session in sessions)
        {
            foreach (int row in RowsAt(_sheet.Sessions[session].TimesS, line.TimeS))
            {
                if (_lines[session][row] == 0)
                {
                    _lines[session][row] = line.Number;
                    SetScores(session, row, line);
                    return;
                }

                taken = (session, row);
            }
        }

        string place = Place(line.Patient, line.Session, line.TimeS);
        if (taken is not { } first)
        {
            _faults.Add("Lines at a time that has no row", $"line {line.Number}, {place}");
            return;
        }

        // Nothing says which of the two is right.
        _faults.Add("Repeated rows", $"lines {_lines[first.Session][first.Row]} and {line.Number}, {place}");
        SetScores(first.Session, first.Row, line: null);
    }

    /// <summary>A row that has no label needs no score, and any that it has is passed over.</summary>
    private void SetScores(int session, int row, ScoreLine? line)
    {
        int scored = Array.BinarySearch(_sheet.Sessions[session].ScoredRows, row);
        if (scored < 0)
            return;

        for (int column = 0; column < _columns.Length; column++)
            _columns[column][_sheet.StartOf(session) + scored] = line?.Scores[column] ?? double.NaN;

        int empty = line is { Fault: null } ? Array.FindIndex(line.Scores, double.IsNaN) : -1;
        if (empty < 0)
            return;

        _faults.Add("Lines with a score missing", $"line {line!.Number}, where {_table.Names[empty]} has no number");
    }

    private void FindMissingRows()
    {
        foreach ((int i, SheetSession session) in _sheet.Sessions.Index())
        {
            foreach (int row in session.ScoredRows.Where(row => _lines[i][row] == 0))
                _faults.Add("Missing rows", Place(session.Patient, session.Name, session.TimesS[row]));
        }
    }
}

/// <summary>Counts the faults of each kind and keeps the first few, so that one run shows them all.</summary>
internal sealed class ScoreFaults
{
    private const int MostShown = 3;
    private const int MostChars = 200;

    private readonly OrderedDictionary<string, (int Count, List<string> First)> _kinds = [];

    public bool IsEmpty => _kinds.Count == 0;

    public void Add(string kind, string example)
    {
        (int count, List<string> first) = _kinds.TryGetValue(kind, out var known) ? known : (0, []);
        if (count < MostShown)
            first.Add(example.Length <= MostChars ? example : $"{example[..MostChars]}…");
        _kinds[kind] = (count + 1, first);
    }

    public override string ToString() => string.Join(' ', _kinds.Select(kind => Describe(kind.Key, kind.Value)));

    private static string Describe(string kind, (int Count, List<string> First) faults)
    {
        string more = faults.Count > MostShown ? "; and more" : "";
        return $"{kind}: {faults.Count} ({string.Join("; ", faults.First)}{more}).";
    }
}
