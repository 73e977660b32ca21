using System.Diagnostics;
using nietras.SeparatedValues;

namespace EdgeIdh.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Error);

/// <summary>A run of <c>edgeidh</c>: the ahead-of-time build if the test script names one, else the one beside the tests.</summary>
internal sealed class Executable : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _output, _error;
    private volatile string _outputSoFar = "";

    public Executable(string[] arguments, params (string Name, string Value)[] variables)
        : this([], arguments, variables)
    {
    }

    /// <param name="wrapper">A program that runs it, with that program's own arguments.</param>
    public Executable(string[] wrapper, string[] arguments, (string Name, string Value)[] variables)
        : this(StartOf([.. wrapper, .. Command, .. arguments]), variables)
    {
    }

    private Executable(ProcessStartInfo start, (string Name, string Value)[] variables)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        foreach ((string name, string value) in variables)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        (_output, _error) = (ReadOutputAsync(), _process.StandardError.ReadToEndAsync());
    }

    public static string[] Command { get; } = Environment.GetEnvironmentVariable("TESTED_EXECUTABLE") is { } published
        ? [published]
        : ["dotnet", Path.Combine(AppContext.BaseDirectory, "edgeidh.dll")];

    public string OutputSoFar => _outputSoFar;

    public bool HasExited => _process.HasExited;

    public int ProcessId => _process.Id;

    /// <summary>A run of a copy of it, which is the first word.</summary>
    public static Executable Of(string[] words) => new(StartOf(words), []);

    public static async Task<Outcome> RunAsync(params string[] arguments)
    {
        using var run = new Executable(arguments);
        return await run.WaitAsync();
    }

    public static async Task<Outcome> SucceedAsync(params string[] arguments)
    {
        Outcome outcome = await RunAsync(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome;
    }

    public static List<Dictionary<string, string>> ReadCsv(string path)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        List<Dictionary<string, string>> rows = [];
        while (reader.MoveNext())
            rows.Add(reader.Header.ColNames.ToDictionary(name => name, name => reader.Current[name].ToString()));
        return rows;
    }

    public async Task<Outcome> WaitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(4));
        return new Outcome(_process.ExitCode, await _output, await _error);
    }

    public void Terminate() => Process.Start("sh", ["-c", $"kill -TERM {_process.Id}"]).WaitForExit();

    public void Kill() => _process.Kill();

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static ProcessStartInfo StartOf(string[] words) => new(words[0], words[1..]);

    private async Task<string> ReadOutputAsync()
    {
        (StreamReader output, char[] buffer) = (_process.StandardOutput, new char[1 << 16]);
        for (int read; (read = await output.ReadAsync(buffer)) > 0;)
            _outputSoFar += new string(buffer, 0, read);
        return _outputSoFar;
    }
}
