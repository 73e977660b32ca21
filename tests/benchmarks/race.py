"""Runs ours and each peer in turn on the same real input, several times, and prints ratios of processor time with their spread."""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import neurokit2 as nk
import numpy as np
import pandas as pd
import wfdb

import filterpy_filter

ROUNDS = int(os.environ.get("ROUNDS", 5))
RATE_HZ, LENGTH = 250, 75_000


def run(*command):
    """A runner prints its seconds, and then its results."""
    seconds, *results = map(float, subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())
    return seconds, results


def timed(work):
    before = time.process_time()
    results = work()
    return time.process_time() - before, results


def race(title, runners, samples):
    """The first runner is the one that the others are set against. Gives each runner's results."""
    rounds = [{name: runner() for name, runner in runners.items()} for _ in range(ROUNDS)]
    seconds = pd.DataFrame([{name: each[0] for name, each in one.items()} for one in rounds])
    ratios = seconds.div(seconds.iloc[:, 0], axis=0)
    print(f"\n{title}: nanoseconds a sample, and times the first (the median of {ROUNDS} rounds, then their range)")
    for name in runners:
        print(f"  {name:24}{seconds[name].median() / samples * 1e9:10.1f}{ratios[name].median():9.2f}"
              f"  ({ratios[name].min():.2f} to {ratios[name].max():.2f})", flush=True)
    return {name: each[1] for name, each in rounds[0].items()}


def ring(build, headers, work):
    path = work / "pulses"
    records, (samples,) = run(build / "aot/EdgeIdh.Race", "pulses", path, *headers[::4])
    results = race(f"The ring filter, on {samples:.0f} samples of {records:.0f} real records", {
        "ours": lambda: run(build / "aot/EdgeIdh.Race", "ring", path),
        "Eigen, blocked products": lambda: run(build / "eigen", path),
        "Eigen, lazy products": lambda: run(build / "eigen-lazy", path),
        "MathNet.Numerics": lambda: run(build / "jit/EdgeIdh.Race", "mathnet", path),
        "filterpy": lambda: timed(lambda: filterpy_filter.run(np.fromfile(path))),
    }, samples)
    results["filterpy"], constrained = results["filterpy"]
    apart = max(np.abs(np.subtract(states, results["ours"])).max() for states in results.values())
    print(f"  {constrained / samples:.0%} of the steps met a constraint. "
          f"The last states are at most {apart:.0e} apart.")
    assert apart < 1e-4, "They are not the same filter."


def beats(build, headers, work):
    signals = [wfdb.rdrecord(str(path)[:-4], sampto=LENGTH).to_dataframe()["PLETH"].interpolate(limit_direction="both").to_numpy()
               for path in headers]
    np.concatenate(signals).tofile(work / "ppg")

    def neurokit():
        return [len(nk.ppg_findpeaks(nk.ppg_clean(signal, RATE_HZ), RATE_HZ)["PPG_Peaks"]) for signal in signals]

    neurokit()
    results = race(f"PPG beats, in {len(signals)} real records at {RATE_HZ} Hz", {
        "ours": lambda: run(build / "aot/EdgeIdh.Race", "beats", work / "ppg", str(RATE_HZ), str(LENGTH)),
        f"NeuroKit2 {nk.__version__}": lambda: timed(neurokit),
    }, len(signals) * LENGTH)
    print("  Beats found:", ", ".join(f"{name} {sum(counts):.0f}" for name, counts in results.items()))


def signals(build):
    kinds = ("clean", "noise", "flat", "zero", "fast")
    runs = {kind: lambda kind=kind: run(build / "aot/EdgeIdh.Race", "signal", kind) for kind in kinds}
    results = race("The whole monitor, on five simulated channels", runs, 600_000)
    print(f"  It read {results['clean'][0]:.0f} beats a minute in the clean one, "
          f"and {results['fast'][0]:.0f} in the fast.")


def main(build, data):
    warnings.simplefilter("ignore")
    headers = sorted(data.glob("challenge2015/*.hea"))
    with tempfile.TemporaryDirectory() as work:
        ring(build, headers, Path(work))
        beats(build, headers, Path(work))
    signals(build)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
