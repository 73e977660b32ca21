using EdgeIdh.Formats;

namespace EdgeIdh.Research.Export;

/// <summary>A file's samples in blocks of one size, with NaN for its gaps and to fill the last block.</summary>
internal static class FrameBlocks
{
    private const int UsualSamples = 1 << 14;

    public static int UsualFrames(IReadOnlyList<FileChannel> channels) => Math.Max(1, UsualSamples / Math.Max(1, channels.Sum(channel => channel.SamplesPerFrame)));

    /// <returns>Each block, valid until the next, and how many of its frames are the file's.</returns>
    public static IEnumerable<(double[][] Samples, int Frames)> Of(ISignalFile file, int framesPerBlock, long mostFrames, CancellationToken cancellation)
    {
        int[] perFrame = [.. file.Channels.Select(channel => channel.SamplesPerFrame)];
        double[][] block = [.. perFrame.Select(samples => new double[samples * framesPerBlock])];
        double[][]? run = null;
        (double runStart, double runEnd, int runFrames, bool ended) = (0, 0, 0, false);

        // After a gap of part of a frame, each channel goes on from its own nearest sample.
        void CopyRun(long blockStart)
        {
            for (int c = 0; run is not null && c < block.Length; c++)
            {
                long offset = (long)Math.Round(runStart * perFrame[c]) - blockStart * perFrame[c];
                (long from, long to) = (Math.Max(0, offset), Math.Min(block[c].Length, offset + (long)runFrames * perFrame[c]));
                if (to > from)
                    Array.Copy(run[c], from - offset, block[c], from, to - from);
            }
        }

        for (long start = 0; start < mostFrames; start += framesPerBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(block, samples => Array.Fill(samples, double.NaN));
            for (CopyRun(start); !ended && runEnd < start + framesPerBlock; CopyRun(start))
            {
                ended = !file.TryRead(out run, out runFrames);
                (run, runStart, runEnd) = ended ? (null, runEnd, runEnd) : (run, runEnd, runEnd + runFrames + (run is null ? file.GapFraction : 0));
            }

            int frames = (int)Math.Min(Math.Min(framesPerBlock, mostFrames - start), Math.Ceiling(runEnd - start - 1e-9));
            if (frames <= 0)
                yield break;
            yield return (block, frames);
        }
    }
}
