using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Sessions;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class EvaluateCommand
{
    private static readonly CorpusFlags Corpus = new(firstSeed: 2_000_000);

    private static readonly Switch ShuffleLabels =
        new("--shuffle-labels", "A check for leaks: AUROC should fall to about 0.5");

    private static readonly Switch Refit =
        new("--refit", "Fit and test by patient, in place of scoring the model as it is");

    private static readonly Flag SplitBy = new(
        "--split",
        "patient|time",
        "How a cuff table is refitted; time fits on the first 60% of each patient's sessions and scores the rest");

    private static readonly Option<string[]> Without = new("--without")
    {
        HelpName = "METHOD",
        Description = "Ask whether a method helps: score the fused risk with it and without; repeatable",
    };

    private static readonly Flag Shuffles =
        new("--shuffles", "N", $"How many shuffles the p-value rests on [default: {PairedTest.UsualShuffles}]");

    private static readonly Flag Scores =
        new("--scores", "FILE", "Judge your own scores: patient, session, time_s and a column for each");

    private static readonly Flag EndPointFlag = new(
        "--end-point",
        "NAME",
        $"What counts as a fall: {Names.All<EndPoint>()} [default: limit, or nadir90 for a cuff table]");

    private static readonly Flag Horizon =
        new("--horizon", "MINUTES", "How far ahead a fall is to be foreseen [default: 30, or 75 for a cuff table]");

    private static readonly Flag Interventions = new(
        "--interventions",
        "leave-out|as-fall|ignore",
        "What to make of saline and the like before a fall [default: leave-out]");

    public static Command Create()
    {
        var command = new Command(
            "evaluate",
            "Score cuff_risk on a cuff table, or each method and the fused risk on recordings: "
            + "forward in time, beside plain baselines.");
        command
            .With(Flags.Out, ResearchCommands.Model, Refit, SplitBy, Without, Scores)
            .With(EndPointFlag, Horizon, Interventions, Shuffles, ShuffleLabels);
        return Corpus.AddTo(command).Runs(Run);
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        CorpusRequest corpus = Corpus.Request(parsed, settings);
        CuffTable? table = CorpusFlags.ReadCuffTable(corpus, parsed, cancellation);
        Labelling usual = table is null ? Labelling.Usual : Labelling.UsualForTables;
        EvaluationRequest request = Request(parsed, settings, usual);
        if (table is not null)
        {
            RefuseFusedModel(parsed, settings);
            var monitor = settings.Monitor.OverDefaults;
            Print(EvaluationText.Of(CuffTableEvaluator.Run(table, corpus.InputPath!, monitor, request, cancellation)));
            return;
        }

        if (request.Refit == Split.Time)
        {
            throw new BadInputException(
                "--split time: only a cuff table says which of a patient's sessions came first. "
                + "For recordings, give --refit alone.");
        }

        Evaluation evaluation;
        using (var progress = new Progress())
            evaluation = RecordingEvaluator.Run(corpus, request, progress.Show, cancellation);
        Print(EvaluationText.Of(evaluation));
        if (evaluation.Schedules is { } schedules)
            Print(schedules);
    }

    private static EvaluationRequest Request(ParseResult parsed, AppSettings settings, Labelling usual)
    {
        var labelling = new Labelling(
            EndPointFlag.Parse(parsed, Choices.Parse<EndPoint>) ?? usual.EndPoint,
            60 * Horizon.Number(parsed, 1, 240) ?? usual.HorizonS,
            Interventions.Parse(parsed, Choices.Parse<InterventionRule>) ?? usual.Interventions);
        IEnumerable<string> methods = parsed.GetValue(Without) ?? [];
        return new EvaluationRequest(parsed.GetRequiredValue(Flags.Out), labelling)
        {
            Refit = SplitBy.Parse(parsed, Choices.Parse<Split>) ?? (parsed.GetValue(Refit) ? Split.Patient : null),
            ShuffleLabels = parsed.GetValue(ShuffleLabels),
            Without = [.. methods.Select(method => method.ToLowerInvariant().Replace('-', '_')).Distinct()],
            Shuffles = (int)(Shuffles.WholeNumber(parsed, PairedTest.LeastShuffles, 9999) ?? PairedTest.UsualShuffles),
            ScoresPath = parsed.GetValue(Scores),
            Tables = settings.Input.Tables,
            SkipBadRows = parsed.GetValue(CorpusFlags.SkipBadRows),
        };
    }

    private static void RefuseFusedModel(ParseResult parsed, AppSettings settings)
    {
        if (parsed.GetValue(ResearchCommands.Model) is { } model && settings.Monitor.ModelIsFused)
        {
            throw new BadInputException(
                $"{model}: this model is of the fused risk, which needs recordings. "
                + "For a cuff table, give one that was fitted to a cuff table.");
        }
    }

    private static void Print(ScheduleTrial schedules)
    {
        IAnsiConsole console = Terminal.Output();
        foreach (string sentence in ScheduleText.Sentences(schedules))
            console.WriteLine(sentence);
        console.Write(Terminal.Table([""], ScheduleText.Headings, ScheduleText.Rows(schedules)));
    }

    private static void Print(EvaluationText text)
    {
        IAnsiConsole console = Terminal.Output();
        foreach (string sentence in text.Sentences)
            console.WriteLine(Terminal.Printable(sentence));
        console.Write(Terminal.Table([""], text.Headings, text.Rows));

        // The answers come last, where a terminal leaves them in view.
        foreach (Finding finding in text.Findings)
        {
            console.WriteLine(Terminal.Printable($"Question: {finding.Question}"));
            console.WriteLine(Terminal.Printable($"Answer: {finding.Answer}"));
        }
    }
}
