using System.CommandLine;
using System.Globalization;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using static EdgeIdh.Research.Learning.Evaluating.EvaluationText;

namespace EdgeIdh.Cli.Commands;

internal static class PatientsCommand
{
    private static readonly Flag Unit = new("--unit", "ID", "The unit whose patients they are") { Required = true };
    private static readonly Flag OutFile = new("--out", "FILE", "The file to write") { Required = true };
    private static readonly Argument<string> Code =
        new("CODE") { Description = "The patient's code, as it was typed at the chair" };

    private static readonly Argument<string?> ExportedCode = new("CODE")
    {
        Description = "One patient's code, to write all that the store has of them as JSON",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Argument<string> TablePath = new("TABLE")
    {
        Description = "A cuff table: patient, session, time_s and systolic_mmhg",
    };

    private static readonly Flag LastSession = new(
        "--last-session",
        "DATE",
        "For numbered sessions: the date of every patient's last. The rest are taken as three a week");

    private static readonly Option<bool> NewUnit =
        new("--new-unit") { Description = "The unit is meant, though it has no chair yet" };

    public static Command Create()
    {
        var show = new Command("show", "List a patient's sessions of the last 60 days.") { Code };
        var erase = new Command("erase", "Erase a patient from the store. It cannot be undone.") { Code };
        const string ExportSummary =
            "Write the unit's real sessions as a cuff table, for 'train' and 'evaluate'; or one patient's record.";
        var export = new Command("export", ExportSummary) { ExportedCode, OutFile };
        var import = new Command("import", "Give patients a history from the unit's past sessions.") { TablePath };
        import.SetAction(ImportAsync);

        return new Command(
            "patients",
            "See, import, export and erase patients' histories in a gateway's store. The gateway may be running.")
        {
            OnStore(show, ShowAsync),
            WithStoreFlags(import.With(LastSession, NewUnit, CorpusFlags.SkipBadRows)).With(Flags.Reading),
            OnStore(export, ExportAsync),
            OnStore(erase, EraseAsync),
        };
    }

    private static async Task ShowAsync(ParseResult parsed, PatientRecords records, CancellationToken cancellation)
    {
        await records.CheckUnitAsync(PatientOf(parsed).Unit, cancellation);
        List<RecentSession> sessions = await records.SessionsAsync(PatientOf(parsed), cancellation);
        Console.WriteLine(
            sessions.Count == 0
                ? "That code has no session in the last 60 days."
                : "Date (UTC)  Lowest  Highest  From");
        foreach (RecentSession session in sessions)
        {
            string pressures = $"{session.LowestMmhg,6:0.#}  {session.HighestMmhg,7:0.#}";
            string from = $"{session.Source} {session.Chair} {session.Session}".TrimEnd();
            Console.WriteLine(Terminal.Printable($"{session.Started:yyyy-MM-dd}  {pressures}  {from}{Fluid(session)}"));
        }
    }

    private static string Fluid(RecentSession session)
    {
        (double? Value, string Words)[] figures =
        [
            (session.WeightKg, "kg before"),
            (session.WeightAfterKg, "kg after"),
            (session.TargetWeightKg, "kg target"),
            (session.UfRemovedMl, "mL removed"),
            (session.UfMeanRateMlH, "mL/h"),
        ];
        var given = figures.Where(each => each.Value is not null);
        string[] known = [.. given.Select(each => $"{each.Value:0.#} {each.Words}")];
        return known.Length == 0 ? "" : $"  ({string.Join(", ", known)})";
    }

    private static Task ImportAsync(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        string path = parsed.GetRequiredValue(TablePath);
        DateOnly? lastSession = LastSession.Parse(parsed, ParseDate);
        bool skipBadRows = parsed.GetValue(CorpusFlags.SkipBadRows);
        CuffTable table = CuffTable.Read(path, settings.Input.Tables, skipBadRows, withMachine: true, cancellation);
        Terminal.Notes(table.Notes);
        var request = new ImportRequest(parsed.GetRequiredValue(Unit), table, path)
        {
            LastSession = lastSession,
            IsNewUnit = parsed.GetValue(NewUnit),
        };
        return PatientRecords.UseAsync(GatewayCommand.StoreSettings(parsed), mayMakeStore: true, async records =>
        {
            if (records.IsStoreNew)
                GatewayCommand.NoteNewStore(records.Store);
            Imported imported = await records.ImportAsync(request, cancellation);
            if (imported.IsFirstOfUnit)
            {
                Terminal.Notes(
                    $"No chair of a unit {request.Unit} is known yet. "
                    + "Only chairs with exactly that id will get these histories.");
            }

            if (imported.TooOld > 0)
            {
                Terminal.Notes(
                    $"Left out {Count(imported.TooOld, "session")} from longer ago than retention_days.");
            }

            string sessions = Count(imported.Sessions, "session");
            string patients = Count(imported.Patients, "patient");
            Console.WriteLine($"Imported {sessions} of {patients} into {records.Store}.");
        });
    }

    private static async Task ExportAsync(ParseResult parsed, PatientRecords records, CancellationToken cancellation)
    {
        string path = Flags.NewFile(parsed, OutFile);
        string unit = parsed.GetRequiredValue(Unit);
        int sessions = parsed.GetValue(ExportedCode) is { } code
            ? await ExportOneAsync(records, Patient.Parse(unit, code), path, cancellation)
            : await records.ExportAsync(unit, path, cancellation);
        Console.WriteLine($"Wrote {path}: {Count(sessions, "session")}.");
    }

    private static async Task<int> ExportOneAsync(
        PatientRecords records, Patient patient, string path, CancellationToken cancellation) =>
        await records.ExportAsync(patient, path, cancellation) ?? throw NoSuchPatient(records, patient);

    private static BadInputException NoSuchPatient(PatientRecords records, Patient patient) => new(
        $"{records.Store}: {patient.Unit} has no patient {patient.Code}. "
        + "Check the unit, and the code letter for letter.");

    private static async Task EraseAsync(ParseResult parsed, PatientRecords records, CancellationToken cancellation)
    {
        Patient patient = PatientOf(parsed);
        Erased erased = await records.EraseAsync(patient, Environment.UserName, cancellation);
        if (!erased.FoundAnything)
            throw NoSuchPatient(records, patient);

        Console.WriteLine(
            $"Erased {Count(erased.Sessions, "session")} and {Count(erased.ImportedSessions, "imported session")}.");
        Console.WriteLine(
            "Exports and hospital systems keep what they have. "
            + "A restore of an older backup erases the patient again. "
            + "The alarm log keeps its lines, which have no code.");
        ChairRecording[] own = [.. erased.Recordings.Except(erased.Misnamed)];
        List("Each chair deletes any copy that it has of these once it is connected:", own);
        List("These are other patients' recordings, and keep the code that they had by mistake:", erased.Misnamed);
    }

    private static void List(string heading, IReadOnlyList<ChairRecording> recordings)
    {
        if (recordings.Count > 0)
            Console.WriteLine(heading);
        foreach (ChairRecording recording in recordings)
            Console.WriteLine($"  chair {recording.Chair}: {recording.Session}.idh");
    }

    private static Command OnStore(Command command, Func<ParseResult, PatientRecords, CancellationToken, Task> work)
    {
        command.SetAction((parsed, cancellation) => PatientRecords.UseAsync(
            GatewayCommand.StoreSettings(parsed), mayMakeStore: false, records => work(parsed, records, cancellation)));
        return WithStoreFlags(command);
    }

    private static Command WithStoreFlags(Command command) =>
        command.With(Unit, GatewayCommand.Data, GatewayCommand.Database, Flags.Config);

    private static Patient PatientOf(ParseResult parsed) =>
        Patient.Parse(parsed.GetRequiredValue(Unit), parsed.GetRequiredValue(Code));

    private static DateOnly ParseDate(string text) =>
        DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date
            : throw new BadInputException($"{text} is not a date. Write it like 2026-03-31.");
}
