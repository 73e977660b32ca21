"""Says how far two analyses of the same sessions differ. Usage: spread.py FOLDER FOLDER, each with a folder to a session.

It fails if a ring feature moves by over 0.001, or an alarm differs.
"""
import csv
import sys
from collections import defaultdict
from pathlib import Path

NOTICEABLE = 1e-4
RING_FEATURES = ["ring_1", "ring_2", "ring_3", "ring_4"]
MOST_FOR_RING = 1e-3


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def differences(session, twin):
    """Each column's largest. A value that only one side knows is infinitely far off."""
    largest = defaultdict(float)
    for first, second in zip(rows(session / "features.csv"), rows(twin / "features.csv"), strict=True):
        for column, a in first.items():
            if a != (b := second[column]) and not column.startswith("share_") and not column.endswith("reason"):
                largest[column] = max(largest[column], abs(float(a) - float(b)) if a and b else float("inf"))
    return largest


def alarms(session):
    return {f"{row['alarm']} {row['state']} at {row['time_s']} s" for row in rows(session / "alarms.csv")}


pairs = [(session, Path(sys.argv[2], session.name)) for session in Path(sys.argv[1]).iterdir()]
by_column = defaultdict(list)
ring_moved = 0
for pair in pairs:
    for column, difference in differences(*pair).items():
        if column in RING_FEATURES:
            ring_moved = max(ring_moved, difference)
        if difference > NOTICEABLE:
            by_column[column].append(difference)

for column, found in sorted(by_column.items()):
    print(f"{column} differs by over {NOTICEABLE} in {len(found)} of {len(pairs)} sessions, and by {max(found):.2g} at most.")

print(f"The ring's features move by {ring_moved:.2g} at most.")
unlike = [(a.name, alarms(a), alarms(b)) for a, b in pairs if alarms(a) != alarms(b)]
print(f"The alarms differ in {len(unlike)} of {len(pairs)} sessions.")
for name, first, second in unlike:
    print(f"  Session {name}: {sorted(first - second)} against {sorted(second - first)}")
sys.exit(1 if unlike or ring_moved > MOST_FOR_RING else 0)
