using System.CommandLine;
using EdgeIdh.Cli.Settings;

namespace EdgeIdh.Cli.Commands;

/// <summary>The commands that work on files, with no chair and no network.</summary>
internal static class ResearchCommands
{
    public static SettingFlag Model { get; } = new(
        "--model",
        "FILE",
        "forecast.model",
        "A model from 'train' [default: the recording's own, else the built-in one]");

    public static void AddTo(RootCommand root)
    {
        root.Add(AnalyzeCommand.Create());
        root.Add(InspectCommand.Create());
        root.Add(ExportCommand.Create());
        root.Add(SimulateCommand.Create());
        root.Add(TrainCommand.Create());
        root.Add(EvaluateCommand.Create());
    }
}
