namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// A part of the analysis, behind a fence: once it has thrown it is never called again, and every answer from it is the
/// default. The default value is a part that is not there. Callers pass static lambdas, so no call allocates.
/// </summary>
internal readonly struct Fenced<T>(T? part, Fence fence) where T : class
{
    public bool IsRunning => part is not null && fence.Failure is null;

    public bool HasFailed => fence?.Failure is not null;

    /// <summary>
    /// The same part, behind the same fence, as a more particular type. It is not there unless it is one.
    /// </summary>
    public Fenced<TOther> As<TOther>() where TOther : class => new(part as TOther, fence);

    public void Run(Action<T> call) => Run(call, static (part, call) => call(part));

    public void Run<TArgument>(TArgument argument, Action<T, TArgument> call)
        where TArgument : allows ref struct
    {
        if (!IsRunning)
            return;

        try
        {
            call(part!, argument);
        }
        catch (Exception error)
        {
            fence.Fail(error);
        }
    }

    public TResult? Ask<TResult>(Func<T, TResult> question) => Ask(question, static (part, question) => question(part));

    public TResult? Ask<TArgument, TResult>(TArgument argument, Func<T, TArgument, TResult> question)
    {
        if (!IsRunning)
            return default;

        try
        {
            return question(part!, argument);
        }
        catch (Exception error)
        {
            fence.Fail(error);
            return default;
        }
    }

    /// <summary>
    /// Asks on a viewer's behalf. A replay would not ask at all, so a throw must leave the part as it was.
    /// </summary>
    public TResult? Peek<TResult>(Func<T, TResult> question) =>
        IsRunning ? new Fenced<T>(part, new Fence(fence.Part)).Ask(question) : default;
}
