using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Research.Learning;
using EdgeIdh.Simulation;

namespace EdgeIdh.Cli.Commands;

/// <summary>How <c>train</c> and <c>evaluate</c> are told which sessions to use.</summary>
/// <param name="firstSeed">Each command has its own, so that by default no simulated patient is both trained and tested on.</param>
internal sealed class CorpusFlags(long firstSeed)
{
    private readonly Argument<string> _input = new("INPUT") { Description = "A cuff table (patient, session, time_s, systolic_mmhg), a folder of recordings, or a manifest (patient, file, cuff)", Arity = ArgumentArity.ZeroOrOne };
    private readonly SettingFlag _simulate = new("--simulate", "N", "sessions", "Use N simulated sessions, each of a new patient");
    private readonly SettingFlag _scenario = new("--scenario", "NAME", "scenario", $"{SimulationSettings.ScenarioNames} [default: random]");
    private readonly SettingFlag _seed = new("--seed", "N", "first_seed", $"The first simulated session's seed [default: {firstSeed}]");
    private readonly SettingFlag _cache = new("--cache", "DIR|none", "cache", "Where features are kept between runs [default: ~/.cache/edgeidh]");

    public static Option<bool> SkipBadRows { get; } = new("--skip-bad-rows") { Description = "Leave out a cuff table's faulty rows, in place of refusing it" };

    public void AddTo(Command command)
    {
        command.Add(_input);
        foreach (Option option in (Option[])[_simulate, _scenario, _seed, Flags.Minutes, Flags.Map, Flags.Rate, Flags.CuffRules, _cache, SkipBadRows, Flags.Config, .. Flags.Reading])
            command.Add(option);
    }

    /// <summary>Null unless the input is a cuff table.</summary>
    public static CuffTable? ReadCuffTable(CorpusRequest request, ParseResult parsed, CancellationToken cancellation)
    {
        if (request.InputPath is not { } path || !CuffTable.IsOne(path, request.Options.Tables))
            return null;

        CuffTable table = CuffTable.Read(path, request.Options.Tables, parsed.GetValue(SkipBadRows), cancellation);
        Terminal.Notes(table.Notes);
        return table;
    }

    public CorpusRequest Request(ParseResult parsed, AppSettings settings)
    {
        string? input = parsed.GetValue(_input);
        long? count = settings.Values.WholeNumber(_simulate.Key, 1, 100_000);
        if (input is null == count is null)
            throw new BadInputException("Give one of: a cuff table, a folder or manifest of recordings, or --simulate N.");

        SimulationSettings first = settings.Simulation(settings.Values.Text(_scenario.Key) ?? "random") with
        {
            Seed = settings.Values.WholeNumber(_seed.Key, -1L << 60, 1L << 60) ?? firstSeed,
        };
        string cache = settings.Values.Text(_cache.Key) ?? Path.Combine(
            Environment.GetEnvironmentVariable("XDG_CACHE_HOME") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache"), "edgeidh");
        return new CorpusRequest(input, count is null ? null : new SimulatedSet(first, (int)count), settings.Input, settings.Monitor, cache == "none" ? null : cache);
    }
}
