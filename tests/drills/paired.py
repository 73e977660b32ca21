"""Checks each paired interval in a folder that "evaluate --without" wrote, from its predictions alone.

It works the interval out in two ways: by redrawing the patients with NumPy's random numbers, and by Obuchowski's
formula for clustered data, which needs none.
Usage: paired.py FOLDER
"""
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

REDRAWS = 20_000


def auroc(rows, score):
    before_fall, other = rows[score][rows.label == 1], rows[score][rows.label == 0]
    return mannwhitneyu(before_fall, other).statistic / (len(before_fall) * len(other))


def wins(patients, score):
    """For each two patients, how often a row of the first's before a fall outranks another row of the second's."""
    others = [np.sort(own[score][own.label == 0]) for own in patients]
    before_fall = [own[score][own.label == 1].to_numpy() for own in patients]
    return np.array([
        [(np.searchsorted(low, high, "left") + np.searchsorted(low, high, "right")).sum() / 2 for low in others]
        for high in before_fall
    ])


def by_redrawing(gained, positives, negatives):
    count = len(positives)
    draws = np.random.default_rng(1).multinomial(count, np.full(count, 1 / count), REDRAWS)
    pairs = (draws @ positives) * (draws @ negatives)
    return np.percentile(((draws @ gained) * draws).sum(axis=1)[pairs > 0] / pairs[pairs > 0], [2.5, 97.5])


def by_formula(gained, positives, negatives):
    pairs = positives.sum() * negatives.sum()
    loss = gained.sum() / pairs
    of_positives = gained.sum(axis=1) / pairs - loss * positives / positives.sum()
    of_negatives = gained.sum(axis=0) / pairs - loss * negatives / negatives.sum()

    def unbiased(clusters):
        return clusters / (clusters - 1)

    variance = (unbiased(np.count_nonzero(positives)) * (of_positives ** 2).sum()
                + unbiased(np.count_nonzero(negatives)) * (of_negatives ** 2).sum()
                + 2 * unbiased(len(positives)) * (of_positives * of_negatives).sum())
    return loss + np.array([-1.96, 1.96]) * np.sqrt(variance)


def agrees(method, ours, predictions):
    without = f"risk_without_{method}"
    rows = predictions.dropna(subset=["risk", without])
    patients = [own for _, own in rows.groupby("patient")]
    positives = np.array([(own.label == 1).sum() for own in patients])
    negatives = np.array([(own.label == 0).sum() for own in patients])
    gained = wins(patients, "risk") - wins(patients, without)

    loss = auroc(rows, "risk") - auroc(rows, without)
    interval = np.array([ours["lower"], ours["upper"]])
    redrawn = by_redrawing(gained, positives, negatives)
    print(f"{method}: ours {ours['value']:.6f} {interval.round(4)}; SciPy {loss:.6f}; "
          f"redrawn {redrawn.round(4)}; formula {by_formula(gained, positives, negatives).round(4)}")
    return abs(loss - ours["value"]) < 1e-6 and abs(interval - redrawn).max() <= 0.08 * np.ptp(redrawn)


def main(folder):
    predictions = pd.read_csv(folder / "predictions.csv")
    tests = json.loads((folder / "summary.json").read_text())["without"]
    results = [agrees(method, test["auroc_loss"], predictions) for method, test in tests.items()]
    sys.exit(0 if results and all(results) else "The intervals do not agree.")


main(Path(sys.argv[1]))
