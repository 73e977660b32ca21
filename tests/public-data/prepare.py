"""Makes the files of one set that are not downloaded as they are. See ../fetch-data.sh.

EXPECTED.tsv holds each channel's figures by a reader that shares nothing with EdgeIdh, for PublicFileTests.
Usage: prepare.py FOLDER SET
"""

import csv
import hashlib
import sys
from pathlib import Path

COLUMNS = ["file", "channel", "unit", "rate_hz", "samples", "missing", "first", "mean", "min", "max"]

# The tests state figures of these tables, so each must come out the same to the byte.
CHECKSUMS = {
    "session_1.csv": "64e17a69f370f3fccca4c90b3187ca5268509656058cc04b935568a67785e9d1",
    "session_2.csv": "e7526d37ceeafc6d3c897ccbfe1f4199a2540613ad2bb5d339a77eec1ca49e1a",
    "mean_pressure.csv": "6c5d71482159b2453f84e4b993326d4bc459c614611c35ce212fbcd36a37e7ec",
}


def read_wfdb(path):
    import wfdb

    # A segment of a record with a layout is read as part of that record.
    has_layout = any(path.parent.glob("*_layout.hea"))
    if has_layout and not path.name.startswith(path.parent.name):
        return

    record = wfdb.rdrecord(str(path.with_suffix("")), smooth_frames=False)
    channels = zip(record.sig_name, record.units, record.samps_per_frame, record.e_p_signal)
    for name, unit, per_frame, samples in channels:
        yield name, unit, record.fs * per_frame, samples


def read_bidmc(path):
    import pandas

    table = pandas.read_csv(path, skipinitialspace=True, float_precision="round_trip")
    rate_hz = 125 if path.stem.endswith("Signals") else 1
    for name in table.columns[1:]:
        yield name, "", rate_hz, table[name].to_numpy(float)


def read_edf(path):
    import pyedflib

    with pyedflib.EdfReader(str(path)) as edf:
        for i in range(edf.signals_in_file):
            yield edf.getLabel(i), edf.getPhysicalDimension(i), edf.getSampleFrequency(i), edf.readSignal(i)


def read_acq(path):
    import bioread

    for channel in bioread.read_file(str(path)).channels:
        yield channel.name, channel.units, channel.samples_per_second, channel.data


def figures(samples):
    import numpy

    present = samples[~numpy.isnan(samples)]
    summary = [present.mean(), present.min(), present.max()] if len(present) else [numpy.nan] * 3
    return [len(samples), len(samples) - len(present), samples[0], *summary]


def expected_values(folder, pattern, read):
    yield "\t".join(COLUMNS)
    for path in sorted(folder.rglob(pattern)):
        for name, unit, rate_hz, samples in read(path):
            numbers = [f"{number:.12g}".replace("nan", "NaN") for number in [rate_hz, *figures(samples)]]
            yield "\t".join([path.relative_to(folder).as_posix(), name, unit, *numbers])


def mean_pressures(folder):
    import scipy.io

    yield "record,minute,mean_mmhg"
    records = {path.stem.removeprefix("BP_"): path for path in folder.glob("sources/*.mat")}
    for record, path in sorted(records.items()):
        for minute, mmhg in enumerate(scipy.io.loadmat(path)["DAT"][:, 0]):
            yield f"{record},{minute},{mmhg:.1f}"


def machine_log(source, number, day):
    """One session, with made-up constants in place of all that tells of the person."""
    person = {"pid": "1", "first_dialysis_ts": "1999-01-01", "gender": "U", "birthday": "1950", "DM": "False"}
    rows = csv.DictReader(source.read_text(encoding="utf-8-sig").splitlines())
    yield ",".join(rows.fieldnames)
    for row in rows:
        clock_time = row["datatime"].split()[1]
        row.update(person, session_id=f"1_{number}", datatime=f"{day} {clock_time}")
        yield ",".join(row.values())


def tables_of(folder):
    """By name. Each is a generator of lines, which does nothing until it is read."""
    return {
        "challenge2015": {"EXPECTED.tsv": expected_values(folder, "*.hea", read_wfdb)},
        "mimic4": {"EXPECTED.tsv": expected_values(folder, "*.hea", read_wfdb)},
        "wfdb": {"EXPECTED.tsv": expected_values(folder, "*.hea", read_wfdb)},
        "bidmc": {"EXPECTED.tsv": expected_values(folder, "*.csv", read_bidmc)},
        "edf": {"EXPECTED.tsv": expected_values(folder, "*.[eb]df", read_edf)},
        "acq": {"EXPECTED.tsv": expected_values(folder, "*.acq", read_acq)},
        "challenge2009": {"mean_pressure.csv": mean_pressures(folder)},
        "hemobp": {
            "session_1.csv": machine_log(folder / "sources/idh_session.csv", 1, "2000-01-03"),
            "session_2.csv": machine_log(folder / "sources/no_idh_session.csv", 2, "2000-01-05"),
        },
    }.get(folder.name, {})


def write(path, lines):
    try:
        contents = "".join(f"{line}\n" for line in lines).encode()
    except ModuleNotFoundError as missing:
        sys.exit(f"{path} needs the Python package {missing.name}. Install it with pip, and run this again.")

    if path.name in CHECKSUMS and hashlib.sha256(contents).hexdigest() != CHECKSUMS[path.name]:
        sys.exit(f"{path} does not come out as the table that the tests were written for, so it was not written.")
    path.write_bytes(contents)


def main(folder):
    for name, lines in tables_of(folder).items():
        if not (folder / name).exists():
            write(folder / name, lines)


if __name__ == "__main__":
    main(Path(sys.argv[1], sys.argv[2]))
