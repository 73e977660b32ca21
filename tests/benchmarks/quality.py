#!/usr/bin/env python3
"""Counts the quality figures of a cuff table straight from their definitions, and prints them as JSON.

It shares nothing with the product, whose counts are tested against these.
Usage: quality.py TABLE, with the columns patient, session, time_s and systolic_mmhg, and times after the start.
"""
import csv
import json
import sys
from collections import Counter, defaultdict
from fractions import Fraction

sessions = defaultdict(list)
with open(sys.argv[1], newline="", encoding="utf-8") as table:
    for row in csv.DictReader(table):
        sessions[row["patient"], row["session"]].append((Fraction(row["time_s"]), Fraction(row["systolic_mmhg"])))

attended, nadirs = Counter(), Counter()
fell = could_fall = 0
for (patient, _), readings in sessions.items():
    start, *later = [mmhg for _, mmhg in sorted(readings)]
    attended[patient] += 1
    nadirs[patient] += min([start, *later]) < (100 if start >= 160 else 90)
    could_fall += bool(later)
    fell += any(start - mmhg >= 20 for mmhg in later)

shares = {patient: Fraction(nadirs[patient], count) for patient, count in attended.items()}
frequent = {patient: nadirs[patient] for patient, share in shares.items() if share >= Fraction(3, 10)}
print(json.dumps({
    "figures": {
        "sessions": len(sessions),
        "patients": len(attended),
        "nadir90_sessions": sum(nadirs.values()),
        "nadir90_of": len(sessions),
        "fall20_sessions": fell,
        "fall20_of": could_fall,
        "frequent_patients": len(frequent),
    },
    "falls_of_frequent": frequent,
}, indent=2))
