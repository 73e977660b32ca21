using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Cli.Commands;

internal static class TrainCommand
{
    private static readonly CorpusFlags Corpus = new(firstSeed: 1_000_000);
    private static readonly Flag Credit = new("--credit", "TEXT", "Whose data a cuff table holds; the model keeps it");

    private static readonly Flag Out = new("--out", "FILE", "The model to write; model.json in it, if it is a folder")
    {
        Required = true,
    };

    public static Command Create()
    {
        const string Summary = "Fit cuff_risk to a cuff table, or the fused risk to recordings or simulated sessions.";
        var command = new Command("train", Summary);
        return Corpus.AddTo(command.With(Out, Credit)).Runs(Run);
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = ModelPath(parsed.GetRequiredValue(Out));
        string? credit = parsed.GetValue(Credit);
        CorpusRequest request = Corpus.Request(parsed, parsed.Settings());
        if (CorpusFlags.ReadCuffTable(request, parsed, cancellation) is { } table)
        {
            Report(path, CuffTraining.Run(table, request.InputPath!, path, credit, cancellation));
            return;
        }

        if (credit is not null)
        {
            throw new BadInputException(
                $"--credit: only a model of a cuff table keeps one, and {request.Source} is none. Leave it out.");
        }

        Report(path, Train(request, path, cancellation));
    }

    private static string ModelPath(string given)
    {
        bool isFolder = given.Length == 0 || Directory.Exists(given) || Path.EndsInDirectorySeparator(given);
        return isFolder ? Path.Combine(given, "model.json") : given;
    }

    private static ForecastModel Train(CorpusRequest request, string path, CancellationToken cancellation)
    {
        using var progress = new Progress();
        return Training.Run(request, path, progress.Show, cancellation);
    }

    private static void Report(string path, ForecastModel model)
    {
        if (model.RingClassifier is null)
        {
            Terminal.Notes(
                "The model leaves out the ring: it needs clean ring minutes that the cuff puts at risk, "
                + "and whole sessions that it does not.");
        }

        Report(path, model.TrainedOn, $"It forecasts from a risk of {model.Thresholds.Risk}.");
    }

    private static void Report(string path, CuffModel model) =>
        Report(path, model.TrainedOn, $"It asks for an early reading from a cuff_risk of {model.Threshold}.");

    private static void Report(string path, TrainingSet set, string threshold)
    {
        string sessions = set.Simulated ? "simulated sessions" : "sessions";
        string size = $"{set.Sessions} {sessions} of {set.Patients} patients";
        Console.WriteLine($"Wrote {path}: {size}, {set.SessionsWithFall} with a fall.");
        Console.WriteLine($"{threshold} To judge it on patients that it has not seen, use 'edgeidh evaluate'.");
    }
}
