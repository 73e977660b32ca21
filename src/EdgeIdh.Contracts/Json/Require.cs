using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Json;

/// <summary>
/// Checks on a decoded member. Each passes a member that is absent, and throws <see cref="BadInputException"/>.
/// </summary>
internal static class Require
{
    public static void Within(string member, double? value, double lowest, double highest)
    {
        if (value < lowest || value > highest)
            throw new BadInputException($"\"{member}\" is {value}. Give a value from {lowest} to {highest}.");
    }

    public static void Within(string member, double? value, ValueRange range) =>
        Within(member, value, range.Lowest, range.Highest);

    public static void NoLongerThan(string member, string? text, int longest)
    {
        if (text?.Length > longest)
            throw new BadInputException($"\"{member}\" must be text of at most {longest} characters.");
    }

    public static BadInputException Missing(string member, string what) =>
        new($"\"{member}\" is missing. Add it: {what}.");
}
