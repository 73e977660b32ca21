using System.CommandLine;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Cli.Commands;

internal static class UpdateCommand
{
    public static Command Create() =>
        new("update", "Update a site's chairs through its gateway.") { ProvisionCommand.Site, Offer(), Withdraw() };

    private static Command Offer()
    {
        var package = new Argument<string>("PACKAGE") { Description = "A newer .deb, for the chairs' architecture" };
        var first = new Option<string[]>("--first")
        {
            HelpName = "NAME",
            Description = "A UNIT or UNIT/CHAIR that tries it first; repeatable [default: the next chair to check in]",
        };
        var only = new Option<string[]>("--only")
        {
            HelpName = "NAME",
            Description = "Offer it to no chair outside this UNIT or UNIT/CHAIR; repeatable",
        };
        var atOnce = new Option<bool>("--at-once") { Description = "Do not wait for one chair to complete a session" };
        var command = new Command("offer", "Sign a package, and offer it to one chair and then to the rest.")
        {
            package, first, only, atOnce,
        };
        command.SetAction(parsed => ProvisionCommand.OnSite(parsed, site =>
        {
            var plan = new RolloutPlan(
                parsed.GetValue(first) ?? [], parsed.GetValue(only) ?? [], parsed.GetValue(atOnce));
            Offer made = site.Offer(new DebPackage(parsed.GetRequiredValue(package)), plan);
            string within = plan.Only.Count > 0 ? $" in {string.Join(", ", plan.Only)}" : "";
            Console.WriteLine(
                $"Offering {made.Release} to {made.Architecture} chairs{within}, with SHA-256 {made.Sha256}.");
            if (!plan.AtOnce)
            {
                string pilots = plan.First.Count > 0 ? string.Join(", ", plan.First) : "the next chair to check in";
                Console.WriteLine(
                    $"It goes first to {pilots}, and to the rest once a chair has completed a session on it.");
            }

            Console.WriteLine(
                "Each chair switches when it has no session open. The fleet page shows how far they are.");
        }));
        return command;
    }

    private static Command Withdraw()
    {
        var command = new Command("withdraw", "Stop offering. Chairs that have switched keep the release.");
        command.SetAction(parsed => ProvisionCommand.OnSite(parsed, site =>
        {
            new Shelf(site.GatewayPath).Withdraw();
            Console.WriteLine("Nothing is offered now.");
        }));
        return command;
    }
}
