using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Cards;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Cli.Commands;

/// <summary><c>provision chair</c> and <c>provision chairs</c>.</summary>
internal static class ProvisionCards
{
    private const string CardHelp = "The boot partition of a freshly flashed card, such as /media/USER/bootfs";

    private static readonly JsonDocumentOptions AsPeopleWrite = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private static readonly Option<string> Package = Required("--package", "FILE", "The arm64 .deb to install");

    private static readonly Option<string> ChairSettings = new("--settings")
    {
        HelpName = "FILE",
        Description = "More settings for the chair, such as its hardware",
    };

    private static readonly Option<bool> AnyFolder = new("--any-folder")
    {
        Description = "Write even to a folder that is not a Raspberry Pi's boot partition, " +
            "and take a package of any architecture",
    };

    private static readonly Option<bool> ChargeClockBattery = new("--charge-clock-battery")
    {
        Description = "Have a Pi 5 charge its clock battery. Only for the rechargeable one",
    };

    public static Command One()
    {
        Option<string> unit = Required("--unit", "ID", "The unit's id, as in its topics");
        Option<string> chair = Required("--chair", "ID", "The chair's id, as in its topics");
        Option<string> card = Required("--card", "DIR", CardHelp);
        var command = new Command("chair", "Make a flashed card into one chair's.")
        {
            unit, chair, card, Package, ChairSettings, ProvisionCommand.Replace, AnyFolder, ChargeClockBattery,
        };
        command.SetAction(parsed => ProvisionCommand.OnSite(parsed, site =>
        {
            var id = new ChairId(parsed.GetRequiredValue(unit), parsed.GetRequiredValue(chair));
            bool replace = parsed.GetValue(ProvisionCommand.Replace);
            if (site.Knows(Identity.Of(id)) && !replace)
            {
                throw new BadInputException(
                    $"{id}: this chair has a card already. " +
                    "Add --replace to make a new one, which shuts the old one out.");
            }

            string path = parsed.GetRequiredValue(card);
            BootCard target = Open(parsed, path);
            if (!replace)
                RequireFresh(target, id, path, "Put in a fresh one, or add --replace.");
            Write(site, target, id, Contents(parsed));
        }));
        return command;
    }

    public static Command Many()
    {
        var list = new Argument<string>("CSV")
        {
            Description = "A table with the columns unit and chair, and optionally card",
        };
        var card = new Option<string>("--card")
        {
            HelpName = "DIR",
            Description = $"{CardHelp}. It asks for each card in turn",
        };
        var command = new Command("chairs", "Make a card for each chair in a table that has none yet.")
        {
            list, card, Package, ChairSettings, AnyFolder, ChargeClockBattery,
        };
        command.SetAction(parsed => ProvisionCommand.OnSite(parsed, site =>
        {
            string path = parsed.GetRequiredValue(list);
            string? slot = parsed.GetValue(card);
            List<ListedChair> chairs = ProvisionList.Read(path);
            CardContents contents = Contents(parsed);
            if (slot is null && chairs.Find(row => row.Card is null) is { } cardless)
            {
                throw new BadInputException(
                    $"{path}, line {cardless.Line}: {cardless.Id} has no card. " +
                    "Give --card DIR, or fill in the column card.");
            }

            foreach (ListedChair row in chairs)
            {
                if (site.Knows(Identity.Of(row.Id)))
                {
                    Console.WriteLine($"{row.Id} has a card already.");
                    continue;
                }

                BootCard target = row.Card is null ? AskFor(parsed, row.Id, slot!) : Fresh(parsed, row.Id, row.Card);
                Write(site, target, row.Id, contents);
            }
        }));
        return command;
    }

    private static Option<string> Required(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description, Required = true };

    private static BootCard Open(ParseResult parsed, string path) => path.Length > 0
        ? new BootCard(path, parsed.GetValue(AnyFolder))
        : throw new BadInputException("--card is empty. Give the card's boot partition.");

    private static BootCard Fresh(ParseResult parsed, ChairId id, string path)
    {
        BootCard card = Open(parsed, path);
        RequireFresh(card, id, path, "Put in a fresh one.");
        return card;
    }

    private static void RequireFresh(BootCard card, ChairId id, string path, string remedy)
    {
        if (card.Label is { } other && other != id.ToString())
            throw new BadInputException($"{path}: this card was made for {other}. {remedy}");
    }

    private static BootCard AskFor(ParseResult parsed, ChairId id, string slot)
    {
        while (true)
        {
            Console.WriteLine($"Put in a freshly flashed card for {id}, and press Enter.");
            if (Console.ReadLine() is null)
                throw new BadInputException($"No card was given for {id}. Run this again to go on from there.");
            try
            {
                return Fresh(parsed, id, slot);
            }
            catch (BadInputException error)
            {
                Terminal.Notes([error.Message]);
            }
        }
    }

    private static void Write(SiteFolder site, BootCard card, ChairId id, CardContents contents)
    {
        card.Provision(site, id, contents);
        Console.WriteLine(
            $"Made the card for {id}. Eject it and label it. " +
            "It holds the chair's key until its first boot, so keep it with you.");
    }

    private static CardContents Contents(ParseResult parsed)
    {
        var package = new DebPackage(parsed.GetRequiredValue(Package));
        if (package.Architecture != "arm64" && !parsed.GetValue(AnyFolder))
        {
            throw new BadInputException(
                $"{parsed.GetValue(Package)}: this package is for {package.Architecture}, " +
                "which a Raspberry Pi cannot run. Give the arm64 one.");
        }

        var usual = new CardContents(package, [], UsesI2c: false, parsed.GetValue(ChargeClockBattery));
        if (parsed.GetValue(ChairSettings) is not { } path)
            return usual;

        // A mistake is found here, and not at a chair that has no screen.
        var values = new SettingValues();
        values.AddFile(path);
        bool usesI2c = new AppSettings(values).Hardware.Max30102;
        string text = TextFile.ReadAll(path, "a JSON settings file");
        JsonObject settings = JsonNode.Parse(text, documentOptions: AsPeopleWrite)!.AsObject();
        return usual with { Settings = settings, UsesI2c = usesI2c };
    }
}
