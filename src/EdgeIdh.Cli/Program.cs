using System.CommandLine;
using System.CommandLine.Parsing;
using EdgeIdh.Cli;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Contracts;
using EdgeIdh.Hardware.Boards;

const int Failed = 1;
const int BadInput = 2;

if (args is [ChairCommand.Name, ..])
    ChairExecutable.TakeOver();
if (args is [AnalyzeCommand.Name, ..])
    AnalyzeExecutable.TakeOver();

var root = new RootCommand(
    "Watches a dialysis patient's blood pressure at the chair. "
    + "Decision support and a research instrument; not a medical device.");
if (AnalyzeExecutable.IsThis)
    root.Add(AnalyzeCommand.Create());
else if (ChairExecutable.IsThis)
    root.Add(ChairCommand.Create(new LinuxBoard()));
else
    AddEveryCommand(root);

var noResponseFiles = new ParserConfiguration { ResponseFileTokenReplacer = null };
ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, noResponseFiles);
if (parsed.Errors.Count > 0)
    return Fail(BadInput, Complaint(parsed));

try
{
    return await parsed.InvokeAsync(new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
    });
}
catch (BadInputException error)
{
    return Fail(BadInput, error.Message);
}
catch (OperationCanceledException)
{
    return Fail(Failed, "Interrupted. Nothing was written.");
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    string problem = error.Message.TrimEnd('.');
    return Fail(Failed, $"{problem}. Check the disk's free space and permissions, and run it again.");
}
catch (Exception error)
{
    string fault = $"{error.GetType().Name}: {error.Message}";
    return Fail(Failed, $"EdgeIdh has a fault ({fault}). Please report it, with the command that you ran.");
}

static void AddEveryCommand(RootCommand root)
{
    var board = new LinuxBoard();
    root.Add(DemoCommand.Create());
    root.Add(ChairCommand.Create(board));
    GatewayCommands.AddTo(root);
    FieldCommands.AddTo(root, board);
    ResearchCommands.AddTo(root);
}

static string Complaint(ParseResult parsed)
{
    // A mistyped flag is often taken for a file's name, and then the parser's complaint would be about what follows it.
    string? unknown = parsed.Tokens
        .Where(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
        .Select(token => token.Value)
        .Concat(parsed.UnmatchedTokens)
        .FirstOrDefault();
    string fault = unknown is null ? parsed.Errors[0].Message : $"'{unknown}' is not understood.";
    IEnumerable<Token> commandTokens = parsed.Tokens.Where(token => token.Type == TokenType.Command);
    IEnumerable<string> commands = commandTokens.Select(token => token.Value);
    return $"{fault} See '{string.Join(' ', ["edgeidh", .. commands, "--help"])}'.";
}

static int Fail(int exitCode, string message)
{
    Terminal.Complain(message);
    return exitCode;
}
