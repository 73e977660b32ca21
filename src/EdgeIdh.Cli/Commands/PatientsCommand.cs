using System.CommandLine;
using System.Globalization;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Patients;
using static EdgeIdh.Research.Learning.Findings;

namespace EdgeIdh.Cli.Commands;

internal static class PatientsCommand
{
    private static readonly Option<string> Unit = new("--unit") { HelpName = "ID", Description = "The unit whose patients they are", Required = true };
    private static readonly Argument<string> Code = new("CODE") { Description = "The patient's code, as it was typed at the chair" };

    public static Command Create() => new("patients", "See, import, export and erase patients' histories in a gateway's store. The gateway may be running.") { Show(), Import(), Export(), Erase() };

    private static Command Show() => OnStore(new Command("show", "List a patient's sessions of the last 60 days.") { Code }, async (parsed, records, cancellation) =>
    {
        List<SessionSummary> sessions = await records.SessionsAsync(PatientOf(parsed), cancellation);
        Console.WriteLine(sessions.Count == 0 ? "That code has no session in the last 60 days." : "Date (UTC)  Lowest  Highest  From");
        foreach (SessionSummary session in sessions)
            Console.WriteLine(Terminal.Printable($"{session.Started:yyyy-MM-dd}  {session.LowestMmhg,6:0.#}  {session.HighestMmhg,7:0.#}  {session.Source} {session.Chair} {session.Session}").TrimEnd());
    });

    private static Command Import()
    {
        var path = new Argument<string>("TABLE") { Description = "A cuff table: patient, session, time_s and systolic_mmhg" };
        var lastSession = new Option<string>("--last-session") { HelpName = "DATE", Description = "For numbered sessions: the date of every patient's last. The rest are taken as three a week" };
        Command command = WithStoreFlags(new Command("import", "Give patients a history from the unit's past sessions.") { path, lastSession, CorpusFlags.SkipBadRows }).WithReadingFlags();
        command.SetAction((parsed, cancellation) =>
        {
            AppSettings settings = parsed.Settings();
            DateOnly? last = parsed.GetValue(lastSession) is { } text ? ParseDate(text) : null;
            CuffTable table = CuffTable.Read(parsed.GetRequiredValue(path), settings.Input.Tables, parsed.GetValue(CorpusFlags.SkipBadRows), cancellation);
            Terminal.Notes(table.Notes);
            return PatientRecords.UseAsync(settings.Gateway, mayCreate: true, async records =>
            {
                Imported imported = await records.ImportAsync(parsed.GetRequiredValue(Unit), table, parsed.GetRequiredValue(path), last, cancellation);
                Terminal.Notes(imported.TooOld == 0 ? [] : [$"Left out {Count(imported.TooOld, "session")} from over 60 days ago, which is too old to count."]);
                Console.WriteLine($"Imported {Count(imported.Sessions, "session")} of {Count(imported.Patients, "patient")} into {records.Store}.");
            });
        });
        return command;
    }

    private static Command Export()
    {
        var output = new Option<string>("--out") { HelpName = "FILE", Description = "The cuff table to write", Required = true };
        return OnStore(new Command("export", "Write the cuff readings of the unit's real sessions as a cuff table, for 'train' and 'evaluate'.") { output }, async (parsed, records, cancellation) =>
        {
            string path = parsed.GetRequiredValue(output), unit = parsed.GetRequiredValue(Unit), partial = $"{path}.{Environment.ProcessId}.partial";
            if (path.Length == 0 || Path.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
                throw new BadInputException($"--out {path}: give the name of a new file, in a folder that exists.");

            try
            {
                int sessions;
                using (FileStream file = File.Create(partial))
                    sessions = await records.ExportAsync(unit, file, cancellation);
                if (sessions == 0)
                    throw new BadInputException($"{records.Store}: {unit} has no real session that has ended with a patient code and a reading. Check --unit.");
                File.Move(partial, path);
                Console.WriteLine($"Wrote {path}: {Count(sessions, "session")}.");
            }
            finally
            {
                File.Delete(partial);
            }
        });
    }

    private static Command Erase() => OnStore(new Command("erase", "Erase a patient from the store. It cannot be undone.") { Code }, async (parsed, records, cancellation) =>
    {
        Patient patient = PatientOf(parsed);
        Erased erased = await records.EraseAsync(patient, Environment.UserName, cancellation);
        if (!erased.FoundAnything)
            throw new BadInputException($"{records.Store}: {patient.Unit} has no patient {patient.Code}. Check the unit, and the code letter for letter.");

        Console.WriteLine($"Erased {Count(erased.Sessions, "session")} and {Count(erased.ImportedSessions, "imported session")}.");
        Console.WriteLine("Backups, exports and hospital systems keep what they have. The alarm log keeps its lines, which have no code.");
        if (erased.Recordings.Count > 0)
            Console.WriteLine("These recordings may still be on their chairs. Delete them there:");
        foreach (ChairRecording recording in erased.Recordings)
            Console.WriteLine($"  chair {recording.Chair}: {recording.Session}.idh");
    });

    private static Command OnStore(Command command, Func<ParseResult, PatientRecords, CancellationToken, Task> work)
    {
        command.SetAction((parsed, cancellation) => PatientRecords.UseAsync(parsed.Settings().Gateway, mayCreate: false, records => work(parsed, records, cancellation)));
        return WithStoreFlags(command);
    }

    private static Command WithStoreFlags(Command command)
    {
        foreach (Option option in (Option[])[Unit, GatewayCommand.Data, GatewayCommand.Database, Flags.Config])
            command.Add(option);
        return command;
    }

    private static Patient PatientOf(ParseResult parsed) => Patient.Parse(parsed.GetRequiredValue(Unit), parsed.GetRequiredValue(Code));

    private static DateOnly ParseDate(string text) => DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
        ? date
        : throw new BadInputException($"--last-session {text}: that is not a date. Write it like 2026-03-31.");
}
