using System.CommandLine;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Simulation;

namespace EdgeIdh.Cli.Commands;

/// <summary>How <c>train</c> and <c>evaluate</c> are told which sessions to use.</summary>
/// <param name="firstSeed">Each command's own, so that by default no patient is both trained and tested on.</param>
internal sealed class CorpusFlags(long firstSeed)
{
    private readonly Argument<string> _input = new("INPUT")
    {
        Description = "A cuff table (patient, session, time_s, systolic_mmhg), a folder of recordings, "
            + "or a manifest (patient, file, cuff)",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Flag _simulate = new("--simulate", "N", "Use N simulated sessions, each of a new patient");
    private readonly Flag _seed = new("--seed", "N", $"The first simulated session's seed [default: {firstSeed}]");

    private readonly Flag _scenario =
        new("--scenario", "NAME", $"{SimulationSettings.ScenarioNames} [default: random]");

    private readonly Flag _cache =
        new("--cache", "DIR|none", "Where features are kept between runs [default: ~/.cache/edgeidh]");

    public static Switch SkipBadRows { get; } =
        new("--skip-bad-rows", "Leave out a table's faulty rows, in place of refusing it");

    /// <summary>Null unless the input is a cuff table.</summary>
    public static CuffTable? ReadCuffTable(CorpusRequest request, ParseResult parsed, CancellationToken cancellation)
    {
        if (request.InputPath is not { } path || !CuffTable.IsOne(path, request.Options.Tables))
            return null;

        bool skipsBadRows = parsed.GetValue(SkipBadRows);
        CuffTable table = CuffTable.Read(path, request.Options.Tables, skipsBadRows, cancellation: cancellation);
        Terminal.Notes(table.Notes);
        return table;
    }

    public Command AddTo(Command command)
    {
        command.Add(_input);
        return command
            .With(_simulate, _scenario, _seed, Flags.Minutes)
            .With(Flags.Map, Flags.Rate, Flags.CuffRules, _cache, SkipBadRows, Flags.Config)
            .With(Flags.Reading);
    }

    public CorpusRequest Request(ParseResult parsed, AppSettings settings)
    {
        string? input = parsed.GetValue(_input);
        long? count = _simulate.WholeNumber(parsed, 1, 100_000);
        if ((input is null) == (count is null))
        {
            throw new BadInputException(
                "Give one of: a cuff table, a folder or manifest of recordings, or --simulate N.");
        }

        SimulationSettings first = settings.Simulation(parsed.GetValue(_scenario) ?? "random") with
        {
            Seed = _seed.WholeNumber(parsed, -1L << 60, 1L << 60) ?? firstSeed,
        };
        SimulatedSet? simulated = count is null ? null : new SimulatedSet(first, (int)count);
        string? cachePath = CachePath(parsed.GetValue(_cache));
        return new CorpusRequest(input, simulated, settings.Input, settings.Monitor.Over, cachePath);
    }

    private static string? CachePath(string? given)
    {
        if (given is not null)
            return given == "none" ? null : given;

        return CorpusRequest.DefaultCachePath();
    }
}
