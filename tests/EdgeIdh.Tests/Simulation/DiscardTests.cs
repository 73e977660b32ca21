using CsCheck;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Simulation;

public sealed class DiscardTests
{
    [Fact]
    public void Passing_over_the_start_changes_no_later_sample() =>
        Gen.Select(Gen.Enum<Scenario>(), Gen.Int[0, 1 << 20], Gen.OneOfConst(125, 333), Gen.Int[100, 500]).ForAll(12, input =>
        {
            (Scenario scenario, int seed, int rateHz, int discardedS) = input;
            var settings = new SimulationSettings(scenario, seed, Minutes: 10) { RateHz = rateHz };
            var whole = new Simulator(settings);
            var hasty = new Simulator(settings);
            hasty.WillDiscard(discardedS * rateHz);

            for (int second = 0; whole.TryRead(out SampleBlock expected); second++)
            {
                Assert.True(hasty.TryRead(out SampleBlock block));
                Assert.Equal(whole.Truth, hasty.Truth);
                Assert.True(second > 0 || block.IsGap);
                for (int channel = 0; second >= discardedS && channel < whole.Layout.Channels.Count; channel++)
                    Assert.True(expected[channel].SequenceEqual(block[channel]), $"Channel {channel}, second {second}.");
            }
        });
}
