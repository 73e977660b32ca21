using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Escalations;
using EdgeIdh.Gateway.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EdgeIdh.Gateway.Http;

/// <summary>The webhooks that are told of unanswered alarms.</summary>
internal static class EscalationRoutes
{
    private const string Receivers = Api.Root + "/escalation/receivers";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Receivers, List)
            .ForWatchers()
            .WithSummary("The receivers of unanswered alarms, and what came of the last try at each.");
        routes.MapPost(Receivers + "/{id}/test", TestAsync)
            .For(UserRole.Nurse)
            .WithSummary("Posts a test to one receiver, by its number, and says what came of it.");
    }

    internal static Page<ReceiverState> List(Escalator escalator) => new(escalator.Receivers, Next: null);

    internal static Task<ReceiverState> TestAsync(Escalator escalator, int id, CancellationToken cancellation) =>
        escalator.TestAsync(id, cancellation);
}
