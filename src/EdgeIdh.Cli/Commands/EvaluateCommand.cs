using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Research.Learning;
using Spectre.Console;

namespace EdgeIdh.Cli.Commands;

internal static class EvaluateCommand
{
    public static Command Create()
    {
        var corpus = new CorpusFlags(firstSeed: 2_000_000);
        var refit = new Option<bool>("--refit") { Description = "Fit and test by patient, in place of scoring the model as it is" };
        var split = new SettingFlag("--split", "patient|time", "split", "How a cuff table is refitted; time fits on the first 60% of each patient's sessions and scores the rest");
        var shuffle = new Option<bool>("--shuffle-labels") { Description = "A control: AUROC should fall to about 0.5" };
        var command = new Command("evaluate", "Score cuff_risk on a cuff table, or each method and the fused risk on recordings: forward in time, beside plain baselines.")
        {
            Flags.Out, ResearchCommands.Model, refit, split, shuffle,
        };
        corpus.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            AppSettings settings = parsed.Settings();
            CorpusRequest request = corpus.Request(parsed, settings);
            string outPath = parsed.GetRequiredValue(Flags.Out);
            Split? by = settings.Values.Choice<Split>(split.Key) ?? (parsed.GetValue(refit) ? Split.Patient : null);
            if (CorpusFlags.ReadCuffTable(request, parsed, cancellation) is { } table)
            {
                ForecastSettings forecast = settings.Monitor(new MonitorSettings()).Forecast;
                if (parsed.GetValue(ResearchCommands.Model) is { } model && settings.MonitorReader.ModelIsFused)
                    throw new BadInputException($"{model}: this model is of the fused risk, which needs recordings. For a cuff table, give one that was fitted to a cuff table.");
                Print(Findings.Of(CuffEvaluation.Run(table, new CuffEvaluationRequest(request.InputPath!, outPath, forecast, by, parsed.GetValue(shuffle)), cancellation)));
                return;
            }

            if (by == Split.Time)
                throw new BadInputException("--split time: only a cuff table says which of a patient's sessions came first. For recordings, give --refit alone.");
            Evaluation evaluation;
            using (var progress = new Progress())
                evaluation = Evaluation.Run(request, outPath, refit: by is not null, parsed.GetValue(shuffle), progress.Show, cancellation);
            Print(Findings.Of(evaluation));
        }, cancellation));
        return command;
    }

    private static void Print(Findings findings)
    {
        Table table = new Table().Border(TableBorder.Simple).AddColumn("");
        foreach (string heading in findings.Headings)
            table.AddColumn(heading, column => column.RightAligned());
        foreach (string[] row in findings.Rows)
            table.AddRow(row);

        IAnsiConsole console = Terminal.Output();
        foreach (string sentence in findings.Sentences)
            console.WriteLine(Terminal.Printable(sentence));
        console.Write(table);
    }
}
