using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <param name="Number">Its line in the file.</param>
/// <param name="TimeS">NaN only with a fault.</param>
/// <param name="Scores">One for each of the table's names; NaN where there is no number.</param>
/// <param name="Fault">The first cell that should be a number and is something else.</param>
public sealed record ScoreLine(
    long Number, string Patient, string Session, double TimeS, double[] Scores, string? Fault);

/// <summary>
/// A researcher's predictions: <c>patient</c>, <c>session</c>, <c>time_s</c> and a column for each score.
/// </summary>
public sealed class ScoreTable
{
    private static readonly string[] PatientKeys = ["patient", "patientcode", "patientid"];
    private static readonly string[] SessionKeys = ["session", "sessionid"];

    // label and fall_s tell the outcome, so they are never a prediction.
    private static readonly string[] OutcomeKeys = ["label", "falls"];

    private readonly TableLayout _layout;
    private readonly int _patient;
    private readonly int _session;
    private readonly int _time;
    private readonly int[] _scores;

    /// <summary>Reads no further than it takes to tell the scores from the other columns.</summary>
    /// <param name="ownColumns">
    /// Those of our predictions. A table that has them all is ours, with columns added.
    /// </param>
    /// <exception cref="BadInputException">It lacks a column, or has one twice.</exception>
    public ScoreTable(string path, TableOptions options, IReadOnlyList<string> ownColumns)
    {
        _layout = TableLayout.Sniff(path, "a table of scores", IsHeading, options);
        _patient = Required("patient", _layout.IndexOf(PatientKeys));
        _session = Required("session", _layout.IndexOf(SessionKeys));
        _time = Required("time_s", Array.FindIndex(_layout.Columns, IsTime));

        string[] ownKeys = [.. ownColumns.Select(ColumnName.Key)];
        bool isOurs = ownKeys.All(key => _layout.IndexOf(key) >= 0);
        string[] passedOver = isOurs ? ownKeys : OutcomeKeys;
        IEnumerable<int> named = Enumerable.Range(0, _layout.Columns.Length).Where(IsNamed);
        int[] others = [.. named.Except([_patient, _session, _time])];
        bool IsScore(string key) =>
            !passedOver.Contains(key) && !(isOurs && key.StartsWith("riskwithout", StringComparison.Ordinal));

        _scores = WithoutRemarks([.. others.Where(column => IsScore(_layout.Columns[column].Key))]);
        Names = [.. _scores.Select(NameOf)];
        if (Names.Count == 0)
            throw new BadInputException($"{path}: it has no score of yours. Add a column of numbers for each.");
        if (Names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new BadInputException($"{path}: two columns are named {Cell.Shown(twice)}. Rename one.");

        string notScores = string.Join(", ", others.Except(_scores).Select(NameOf));
        Notes = notScores.Length == 0 ? [] : [$"These columns are not taken as outside scores: {notScores}."];
    }

    public string Path => _layout.Path;

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<string> Notes { get; }

    /// <param name="isSession">Whether a name is that of one of the sessions that are being scored.</param>
    public IEnumerable<ScoreLine> ReadLines(Func<string, bool> isSession)
    {
        using var table = new Table(_layout) { HoldsManySessions = true };
        while (table.MoveNext())
            yield return ReadLine(table, isSession);
    }

    private static bool IsTime(Column column) => column.Key == "times" || column is { Key: "time", Unit: "s" };

    private static bool IsHeading(string name) => PatientKeys.Concat(SessionKeys).Contains(ColumnName.Key(name));

    private int Required(string name, int column) => column >= 0
        ? column
        : throw new BadInputException(
            $"{Path}: it has no column {name}. A table of scores has patient, session and time_s, "
            + "and a column for each score. Rename or add it.");

    /// <summary>R and pandas write the numbers of their rows under no heading, or under one of their own.</summary>
    private bool IsNamed(int column)
    {
        string name = _layout.Columns[column].Name;
        return name.Length > 0 && name != $"column_{column + 1}"
            && !name.StartsWith("Unnamed:", StringComparison.Ordinal);
    }

    private string NameOf(int column) => _layout.Columns[column] switch
    {
        { Unit: "" } plain => plain.Name,
        var withUnit => $"{withUnit.Name} ({withUnit.Unit})",
    };

    /// <summary>Leaves out each column that holds words and no number at all, such as a note.</summary>
    private int[] WithoutRemarks(int[] columns)
    {
        HashSet<int> withoutNumbers = [.. columns];
        HashSet<int> withWords = [];
        using var table = new Table(_layout) { HoldsManySessions = true };
        while (withoutNumbers.Count > 0 && table.MoveNext())
        {
            withoutNumbers.RemoveWhere(column => Cell.IsValue(table.Text(column).ToString()));
            withWords.UnionWith(withoutNumbers.Where(column => !Cell.IsMissing(table.Text(column))));
        }

        return [.. columns.Except(withWords.Intersect(withoutNumbers))];
    }

    /// <summary>A spreadsheet saves the session 2026-03-02 again as 02/03/2026, or as 46083.</summary>
    private string SessionOf(Table table, Func<string, bool> isSession)
    {
        string written = Cell.Code(table.Text(_session)).ToString();
        if (isSession(written))
            return written;

        bool isDate = DateText.ReadAll(written, DateText.Orders).Length > 0;
        ClockTime? serialDay = table.TryNumber(written, out double number) ? ClockTime.OfSerialDay(number) : null;
        ClockTime? day = isDate ? table.Clock(_session) : serialDay;
        string asDate = $"{day?.Written:yyyy-MM-dd}";
        return day is not null && isSession(asDate) ? asDate : written;
    }

    private ScoreLine ReadLine(Table table, Func<string, bool> isSession)
    {
        string? fault = null;
        double Read(int column)
        {
            bool isNumberOrEmpty = table.TryNumber(column, out double value);
            if (isNumberOrEmpty && (column != _time || !double.IsNaN(value)))
                return value;

            fault ??= $"{NameOf(column)} is \"{Cell.Shown(table.Text(column))}\"";
            return double.NaN;
        }

        string patient = Cell.Code(table.Text(_patient)).ToString();
        string session = SessionOf(table, isSession);
        double timeS = Read(_time);
        double[] scores = Array.ConvertAll(_scores, Read);
        return new ScoreLine(table.Line, patient, session, timeS, scores, fault);
    }
}
