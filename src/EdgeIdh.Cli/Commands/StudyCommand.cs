using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Study;
using EdgeIdh.Research.Study;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class StudyCommand
{
    private static readonly StudyPlan Usual = new();
    private static readonly Flag Unit = new("--unit", "ID", "The unit") { Required = true };
    private static readonly Flag FromUnit = new("--unit", "ID", "In place of INPUT: take a gateway's recordings of it");
    private static readonly Flag Patients = Planned("patients", Usual.PlannedPatients);
    private static readonly Flag Sessions = Planned("sessions", Usual.PlannedSessions);
    private static readonly Flag Falls = Planned("falls", Usual.PlannedFalls);
    private static readonly Flag Format = new("--format", "csv|parquet", "The tables' format [default: csv]");
    private static readonly Switch All = new("--all", "Take all of the unit's sessions, not only its latest study's");

    private static readonly Flag ReadingEvery =
        new("--reading-every", "SECONDS", $"The time between cuff readings [default: {Usual.ReadingEveryS}]");

    private static readonly Switch Identified =
        new("--identified", "Give patients' codes, file names, chairs and dates in place of pseudonyms");

    private static readonly Argument<string> Input = new("INPUT")
    {
        Description = "A folder of recordings, or a manifest (patient, file, cuff)",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var start = new Command("start", "Blind every new session of a unit, and fix the times of its readings.");
        var status = new Command("status", "Show how far a unit's study has come.");
        var end = new Command("end", "End a unit's study. Its open sessions show their sensors again at once.");
        var manifest = new Command("manifest", "List a study's recordings in DIR/manifest.csv, for 'evaluate'.");
        var export = new Command("export", "Write sessions as de-identified tables of minutes, beats and events.");
        export.Add(Input);
        export.With(FromUnit, All, Flags.Out, Format, Identified, Flags.Map, Flags.Rate, Flags.CuffRules);
        return new Command("study", "Run a blinded study on a gateway, which may be running, and export its tables.")
        {
            OnStore(start.With(Unit, ReadingEvery, Patients, Sessions, Falls), StartAsync),
            OnStore(status.With(Unit), StatusAsync),
            OnStore(end.With(Unit), EndAsync),
            OnStore(manifest.With(Unit, All, Flags.Out), ManifestAsync),
            OnStore(export.With(Flags.Reading), ExportAsync),
        };
    }

    private static Flag Planned(string what, int usual) =>
        new($"--{what}", "N", $"How many {what} are planned [default: {usual}]");

    private static Command OnStore(Command command, Func<ParseResult, CancellationToken, Task> work)
    {
        command.SetAction(work);
        return command.With(GatewayCommand.Data, GatewayCommand.Database, Flags.Config);
    }

    private static Task<T> UseAsync<T>(ParseResult parsed, Func<Studies, Task<T>> work) =>
        Studies.UseAsync(GatewayCommand.StoreSettings(parsed), work);

    private static async Task StartAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int Count(Flag flag, int usual) => (int)(flag.WholeNumber(parsed, 1, StudyPlan.Largest) ?? usual);

        string unit = parsed.GetRequiredValue(Unit);
        double? everyS = ReadingEvery.Number(parsed, StudyTerms.ShortestIntervalS, StudyTerms.LongestIntervalS);
        var plan = new StudyPlan(
            everyS ?? Usual.ReadingEveryS,
            Count(Patients, Usual.PlannedPatients),
            Count(Sessions, Usual.PlannedSessions),
            Count(Falls, Usual.PlannedFalls));
        Print(await UseAsync(parsed, studies => studies.StartAsync(unit, plan, cancellation)));
        if (!await UseAsync(parsed, studies => studies.KnowsUnitAsync(unit, cancellation)))
            Terminal.Notes($"No chair of a unit {unit} is known yet. Only chairs with exactly that id are blinded.");
    }

    private static async Task StatusAsync(ParseResult parsed, CancellationToken cancellation) =>
        Print(await UseAsync(parsed, studies => studies.ProgressAsync(parsed.GetRequiredValue(Unit), cancellation)));

    private static async Task EndAsync(ParseResult parsed, CancellationToken cancellation) =>
        Print(await UseAsync(parsed, studies => studies.EndAsync(parsed.GetRequiredValue(Unit), cancellation)));

    private static async Task ManifestAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string outPath = parsed.GetRequiredValue(Flags.Out);
        StudySession[] sessions = await OfGatewayAsync(parsed, parsed.GetRequiredValue(Unit), cancellation);
        StudySession.WriteManifest(sessions, outPath);
        Console.WriteLine($"Listed the sessions in {Path.Combine(outPath, "manifest.csv")}: {sessions.Length}.");
    }

    private static async Task ExportAsync(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        string? input = parsed.GetValue(Input);
        string? unit = parsed.GetValue(FromUnit);
        if ((input is null) == (unit is null))
            throw new BadInputException("Give one of: a folder or manifest of recordings, or a gateway's --unit.");

        StudySession[] sessions = input is null
            ? await OfGatewayAsync(parsed, unit!, cancellation)
            : StudySession.In(input, settings.Input);
        string outPath = parsed.GetRequiredValue(Flags.Out);
        var request = new StudyTablesRequest(sessions, outPath, settings.Input, settings.Monitor.Over)
        {
            Format = Format.Parse(parsed, Choices.Parse<TableFormat>) ?? TableFormat.Csv,
            IsIdentified = parsed.GetValue(Identified),
        };

        int patients;
        using (var progress = new Progress())
        {
            void Show(int done) => progress.Show($"Wrote {done} of {sessions.Length} sessions");
            patients = await Task.Run(() => StudyTables.Write(request, Show, cancellation), cancellation);
        }

        Console.WriteLine($"Wrote the tables in {outPath}. Sessions: {sessions.Length}. Patients: {patients}.");
    }

    private static async Task<StudySession[]> OfGatewayAsync(
        ParseResult parsed, string unit, CancellationToken cancellation)
    {
        StudyRecordings found =
            await UseAsync(parsed, studies => studies.RecordingsAsync(unit, parsed.GetValue(All), cancellation));
        Terminal.Notes(found.Notes);
        return StudySession.Listed(found.ToScore().Select(each => (each.PatientCode, each.Path, each.Treatment)));
    }

    private static void Print(StudyProgress study)
    {
        string[] Row(string title, Func<StudyTally, double?> figure, int? planned = null) =>
            [title, $"{planned}", $"{figure(study.Real)}", $"{figure(study.Simulated)}"];

        string standing = study.Ended is { } ended ? $"ended on {ended:yyyy-MM-dd}" : "is running";
        IAnsiConsole console = Terminal.Output();
        console.WriteLine(
            $"The study {study.Study} in {study.Unit} started on {study.Started:yyyy-MM-dd} and {standing}, "
            + $"with a reading every {study.ReadingEveryS / 60:0.#} min.");
        console.Write(Terminal.Table([""], ["Planned", "Real", "Simulated"],
        [
            Row("Patients", tally => tally.Patients, study.Planned.Patients),
            Row("Sessions", tally => tally.Sessions, study.Planned.Sessions),
            Row("Falls", tally => tally.Falls, study.Planned.Falls),
            Row("Patients who fell", tally => tally.PatientsWithFalls),
            Row("Time with a usable ring, %", tally => tally.UsableRingPercent),
            Row("Time with a usable PPG, %", tally => tally.UsablePpgPercent),
            Row("Recordings received", tally => tally.Recordings),
            Row("Not counted: still open", tally => tally.Open),
            Row("Not counted: only partly blinded", tally => tally.PartlyBlinded),
            Row("Not counted: no patient code", tally => tally.WithoutCode),
        ]));
    }
}
