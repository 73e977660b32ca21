namespace EdgeIdh.Tests.Support;

internal static class Sampling
{
    /// <summary>How far the share that is counted in a sample scatters round the true one.</summary>
    public static double StandardError(double share, int count) => Math.Sqrt(share * (1 - share) / count);
}
