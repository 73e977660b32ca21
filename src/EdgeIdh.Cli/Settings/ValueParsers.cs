using System.Globalization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Cli.Settings;

/// <summary>Single numbers, outside any options type. Each method throws <see cref="BadInputException"/>.</summary>
internal static class Numbers
{
    public static double Real(string text, double lowest, double highest)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && value >= lowest && value <= highest)
            return value;
        throw new BadInputException($"\"{text}\" will not do. Give a number from {lowest} to {highest}.");
    }

    public static long Whole(string text, long lowest, long highest)
    {
        const NumberStyles Styles = NumberStyles.Integer | NumberStyles.AllowDecimalPoint;
        bool isWhole = long.TryParse(text, Styles, CultureInfo.InvariantCulture, out long value);
        if (isWhole && value >= lowest && value <= highest)
            return value;
        throw new BadInputException($"\"{text}\" will not do. Give a whole number from {lowest} to {highest}.");
    }
}

internal static class Choices
{
    /// <exception cref="BadInputException">It names none of the values.</exception>
    public static T Parse<T>(string text) where T : struct, Enum =>
        Names.Find<T>(text) ?? throw new BadInputException($"\"{text}\" will not do. Give one of: {Names.All<T>()}.");
}
