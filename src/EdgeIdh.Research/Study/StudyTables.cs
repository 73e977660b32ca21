using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Study;

/// <param name="Settings">Gives the settings to use from those that a file holds, or from the defaults.</param>
public sealed record StudyTablesRequest(
    IReadOnlyList<StudySession> Sessions,
    string OutPath,
    InputOptions Options,
    Func<MonitorSettings, MonitorSettings> Settings)
{
    public TableFormat Format { get; init; }

    /// <summary>True to give patients' codes, file names, chairs and dates in place of pseudonyms.</summary>
    public bool IsIdentified { get; init; }
}

/// <summary>
/// Writes a set of sessions as tables, with their dictionary. Only as many sessions as there are cores are in memory.
/// </summary>
public static class StudyTables
{
    private static readonly TableDefinition<ScoreRow> Scores = new TableDefinition<ScoreRow>("scores")
        .Number("time_s", row => row.TimeS, "When it reached the chair, from the session's start.")
        .Text("name", row => row.Name, "The name that a researcher's live program gave its score.")
        .Number("value", row => row.Value, "The score.");

    /// <param name="progress">Told how many sessions are done.</param>
    /// <returns>How many patients the tables hold.</returns>
    /// <exception cref="BadInputException">A session cannot be read. Nothing is written.</exception>
    public static int Write(StudyTablesRequest request, Action<int>? progress, CancellationToken cancellation)
    {
        PlacedSession[] sessions = SessionRoll.Of(request, cancellation);
        using var folder = new OutputFolder(request.OutPath, [.. sessions.SelectMany(InputsOf)]);
        WriteTables(sessions, request, folder, progress, cancellation);
        folder.Commit();
        return sessions.DistinctBy(each => each.Key.Patient).Count();
    }

    private static void WriteTables(
        PlacedSession[] sessions,
        StudyTablesRequest request,
        OutputFolder folder,
        Action<int>? progress,
        CancellationToken cancellation)
    {
        using var dictionary = new CsvWriter(folder.Create("dictionary.csv"), Entry("", new("", false, "")));
        TableFile<TRow> Open<TRow>(TableDefinition<TRow> table)
        {
            foreach (ColumnDefinition column in table.Columns)
                dictionary.Write(Entry(table.Name, column));
            return new TableFile<TRow>(table, folder, request.Format);
        }

        using TableFile<SessionRow> summaries = Open(SessionsTable.Define(request.IsIdentified));
        using TableFile<Minute> minutes = Open(MinuteTable.Define(request.Settings(new MonitorSettings()).Methods));
        using TableFile<ShapedBeat> beats = Open(BeatTable.Define());
        using TableFile<SessionEvent> events = Open(EventTable.Define());
        using TableFile<ScoreRow> scores = Open(Scores);

        int done = 0;
        foreach (PlacedSession[] batch in sessions.Chunk(Environment.ProcessorCount))
        {
            ReplayedSession[] replayed =
                batch.MapOnAllCores(each => new ReplayedSession(each.Source, request, cancellation), cancellation);
            foreach ((PlacedSession placed, ReplayedSession session) in batch.Zip(replayed))
            {
                summaries.Write(placed.Key, [new SessionRow(session, placed.Number)]);
                minutes.Write(placed.Key, session.Minutes());
                beats.Write(placed.Key, session.Beats());
                events.Write(placed.Key, session.Events());
                scores.Write(placed.Key, session.Labelled.LiveScores);
            }

            done += batch.Length;
            progress?.Invoke(done);
        }
    }

    private static string?[] InputsOf(PlacedSession session) =>
        [session.Source.Row.SignalPath, session.Source.Row.CuffPath];

    private static Field[] Entry(string table, ColumnDefinition column) =>
    [
        new("table", table),
        new("column", column.Name),
        new("type", column.IsText ? "text" : "number"),
        new("meaning", column.Meaning),
    ];
}
