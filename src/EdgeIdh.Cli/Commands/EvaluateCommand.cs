using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Sessions;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class EvaluateCommand
{
    private static readonly CorpusFlags Corpus = new(firstSeed: 2_000_000);
    private static readonly Switch Shuffle = new("--shuffle-labels", "A control: AUROC should fall to about 0.5");

    private static readonly Switch Refit =
        new("--refit", "Fit and test by patient, in place of scoring the model as it is");

    private static readonly Flag SplitBy = new(
        "--split",
        "patient|time",
        "How a cuff table is refitted; time fits on the first 60% of each patient's sessions and scores the rest");

    public static Command Create()
    {
        var command = new Command(
            "evaluate",
            "Score cuff_risk on a cuff table, or each method and the fused risk on recordings: "
            + "forward in time, beside plain baselines.");
        return Corpus.AddTo(command.With(Flags.Out, ResearchCommands.Model, Refit, SplitBy, Shuffle)).Runs(Run);
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        AppSettings settings = parsed.Settings();
        CorpusRequest request = Corpus.Request(parsed, settings);
        string outPath = parsed.GetRequiredValue(Flags.Out);
        bool shuffle = parsed.GetValue(Shuffle);
        Split? split = SplitBy.Parse(parsed, Choices.Parse<Split>) ?? (parsed.GetValue(Refit) ? Split.Patient : null);
        if (CorpusFlags.ReadCuffTable(request, parsed, cancellation) is { } table)
        {
            RefuseFusedModel(parsed, settings);
            var forecast = settings.Monitor.OverDefaults.Forecast;
            var cuffRequest = new CuffEvaluationRequest(request.InputPath!, outPath, forecast, split, shuffle);
            Print(EvaluationText.Of(CuffEvaluation.Run(table, cuffRequest, cancellation)));
            return;
        }

        if (split == Split.Time)
        {
            throw new BadInputException(
                "--split time: only a cuff table says which of a patient's sessions came first. "
                + "For recordings, give --refit alone.");
        }

        bool refit = split is not null;
        Evaluation evaluation;
        using (var progress = new Progress())
            evaluation = Evaluation.Run(request, outPath, refit, shuffle, progress.Show, cancellation);
        Print(EvaluationText.Of(evaluation));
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

    private static void Print(EvaluationText findings)
    {
        IAnsiConsole console = Terminal.Output();
        foreach (string sentence in findings.Sentences)
            console.WriteLine(Terminal.Printable(sentence));
        console.Write(Terminal.Table([""], findings.Headings, findings.Rows));
    }
}
