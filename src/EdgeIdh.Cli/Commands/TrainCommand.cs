using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Research.Learning;

namespace EdgeIdh.Cli.Commands;

internal static class TrainCommand
{
    public static Command Create()
    {
        var corpus = new CorpusFlags(firstSeed: 1_000_000);
        var output = new Option<string>("--out") { HelpName = "FILE", Description = "The model to write; model.json in it, if it is a folder", Required = true };
        var credit = new Option<string>("--credit") { HelpName = "TEXT", Description = "Whose data a cuff table holds; the model keeps it" };
        var command = new Command("train", "Fit cuff_risk to a cuff table, or the fused risk to recordings or simulated sessions.") { output, credit };
        corpus.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(() =>
        {
            string path = parsed.GetRequiredValue(output);
            path = path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path) ? Path.Combine(path, "model.json") : path;
            CorpusRequest request = corpus.Request(parsed, parsed.Settings());
            if (CorpusFlags.ReadCuffTable(request, parsed, cancellation) is { } table)
                Report(path, CuffTraining.Run(table, request.InputPath!, path, parsed.GetValue(credit), cancellation));
            else if (parsed.GetValue(credit) is not null)
                throw new BadInputException($"--credit: only a model of a cuff table keeps one, and {request.Source} is none. Leave it out.");
            else
                Report(path, Train(request, path, cancellation));
        }, cancellation));
        return command;
    }

    private static ForecastModel Train(CorpusRequest request, string path, CancellationToken cancellation)
    {
        using var progress = new Progress();
        return Training.Run(request, path, progress.Show, cancellation);
    }

    private static void Report(string path, ForecastModel model)
    {
        Terminal.Notes(model.RingClassifier is null ? ["The model leaves out the ring: it needs clean ring minutes that the cuff puts at risk, and whole sessions that it does not."] : []);
        Report(path, model.TrainedOn, $"It forecasts from a risk of {model.Thresholds.Risk}.");
    }

    private static void Report(string path, CuffModel model)
    {
        Terminal.Notes(model.WithHistory is null ? ["The model leaves out history: too few of the falls came in a session that had another of its patient's shortly before."] : []);
        Report(path, model.TrainedOn, $"It asks for an early reading from a cuff_risk of {model.Threshold}.");
    }

    private static void Report(string path, TrainingSet set, string threshold)
    {
        Console.WriteLine($"Wrote {path}: {set.Sessions} {(set.Simulated ? "simulated " : "")}sessions of {set.Patients} patients, {set.SessionsWithFall} with a fall.");
        Console.WriteLine($"{threshold} To judge it on patients that it has not seen, use 'edgeidh evaluate'.");
    }
}
