using System.CommandLine;
using System.Text;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Cli.Commands;

internal static class UsersCommand
{
    private const string Roles = "viewer|nurse|technician|admin";

    private static readonly Argument<string> Name = new("NAME") { Description = "The account's name" };
    private static readonly Argument<string> NewRole = new("ROLE") { Description = Roles };
    private static readonly Flag RoleFlag =
        new("--role", Roles, "Each may do all that those before it may") { Required = true };

    public static Command Create()
    {
        var add = new Command("add", "Add a user. It asks for the password, or reads it from standard input.");
        var token = new Command("token", "Make an API token, and print it once.") { Name, RoleFlag };
        var password = new Command("password", "Give a user a new password, and sign them out everywhere.") { Name };
        var role = new Command("role", "Give a user or a token another role.") { Name, NewRole };
        var remove = new Command("remove", "Remove a user or a token. What they did stays in the logs.") { Name };
        add.Add(Name);
        add.Add(RoleFlag);
        return new Command("users", "Manage who may sign in at a gateway. It may be running.")
        {
            OnBook(add, Add, mayMakeStore: true),
            OnBook(token, AddToken, mayMakeStore: true),
            OnBook(password, SetPassword),
            OnBook(role, SetRole),
            OnBook(remove, Remove),
            OnBook(new Command("list", "Show every user and token."), (_, book) => List(book)),
        };
    }

    private static void Add(ParseResult parsed, AccountBook book)
    {
        book.AddUser(parsed.GetRequiredValue(Name), Role(parsed.GetRequiredValue(RoleFlag)), AskForPassword);
        Console.WriteLine($"Added {parsed.GetValue(Name)}, in {book.Store}.");
    }

    private static void AddToken(ParseResult parsed, AccountBook book) =>
        Console.WriteLine(book.AddToken(parsed.GetRequiredValue(Name), Role(parsed.GetRequiredValue(RoleFlag))));

    private static void SetPassword(ParseResult parsed, AccountBook book)
    {
        book.SetPassword(parsed.GetRequiredValue(Name), AskForPassword);
        Console.WriteLine($"Changed the password of {parsed.GetValue(Name)}.");
    }

    private static void SetRole(ParseResult parsed, AccountBook book)
    {
        book.SetRole(parsed.GetRequiredValue(Name), Role(parsed.GetRequiredValue(NewRole)));
        Console.WriteLine($"Changed the role of {parsed.GetValue(Name)}.");
    }

    private static void Remove(ParseResult parsed, AccountBook book)
    {
        book.Remove(parsed.GetRequiredValue(Name));
        Console.WriteLine($"Removed {parsed.GetValue(Name)}.");
        if (book.List().Count == 0)
        {
            Terminal.Notes(
                "That was the last account. A site now admits nobody, "
                + "and a gateway with no site admits anybody on its own machine.");
        }
    }

    private static Command OnBook(Command command, Action<ParseResult, AccountBook> work, bool mayMakeStore = false)
    {
        command.With(Flags.Config, GatewayCommand.Data, GatewayCommand.Database);
        command.SetAction(async parsed =>
        {
            GatewaySettings settings = GatewayCommand.StoreSettings(parsed);
            string user = Environment.GetEnvironmentVariable("SUDO_USER") ?? Environment.UserName;
            string by = $"{user} (at the gateway's terminal)";
            PrivateFiles.ActAsOwnerOf(settings.DataPath);
            using AccountBook book = await AccountBook.OpenAsync(settings, by, TimeProvider.System, mayMakeStore);
            if (book.IsStoreNew)
                GatewayCommand.NoteNewStore(book.Store);
            work(parsed, book);
        });
        return command;
    }

    private static UserRole Role(string name) =>
        Names.Find<UserRole>(name)
            ?? throw new BadInputException($"There is no role \"{name}\". Use one of: {Names.All<UserRole>()}.");

    /// <summary>Never a flag, which any user of the machine could read from the list of processes.</summary>
    private static string AskForPassword()
    {
        if (Console.IsInputRedirected)
        {
            return Console.ReadLine()
                ?? throw new BadInputException(
                    "No password came on standard input. Send it as one line, or run this in a terminal.");
        }

        string password = AskUnseen("Password: ");
        if (password != AskUnseen("Again: "))
            throw new BadInputException("The two passwords differ. Nothing was changed; run it again.");
        return password;
    }

    private static string AskUnseen(string prompt)
    {
        Console.Error.Write(prompt);
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter } key)
        {
            if (key.Key == ConsoleKey.Backspace)
                typed.Length = Math.Max(0, typed.Length - 1);
            else if (!char.IsControl(key.KeyChar))
                typed.Append(key.KeyChar);
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }

    private static void List(AccountBook book)
    {
        IReadOnlyList<(string Name, AccountKind Kind, UserRole Role)> accounts = book.List();
        int width = accounts.Select(account => account.Name.Length).DefaultIfEmpty().Max();
        foreach ((string name, AccountKind kind, UserRole role) in accounts)
            Console.WriteLine($"{name.PadRight(width)}  {kind.Name(),-5}  {role.Name()}");
        if (accounts.Count == 0)
            Terminal.Notes($"There is no account in {book.Store}.");
    }
}
