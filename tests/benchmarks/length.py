"""Writes a pulse in each format at two lengths, and measures the commands that read it. See length.sh."""
import gzip
import math
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

RATE_HZ = 250
COUNTS = [round(4000 * math.exp(-0.5 * ((i / RATE_HZ - 0.2) / 0.065) ** 2)) for i in range(RATE_HZ)]
SECOND = struct.pack(f"<{RATE_HZ}h", *COUNTS)


def rows(seconds):
    return ((i / RATE_HZ, COUNTS[i % RATE_HZ]) for i in range(seconds * RATE_HZ))


def csv(path, seconds):
    with (gzip.open(path, "wt", compresslevel=1) if path.suffix == ".gz" else open(path, "w")) as file:
        file.write("time_s,ppg\n")
        file.writelines(f"{time_s},{count}\n" for time_s, count in rows(seconds))


def beats(path, seconds):
    path.write_text("Time (s);Systolic Pressure (mmHg)\n"
                    + "".join(f"{second};{120 + second % 9}\n" for second in range(seconds)))


def xlsx(path, seconds):
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    headings = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in ("time_s", "ppg"))
    cells = "".join(f"<row><c><v>{time_s}</v></c><c><v>{count}</v></c></row>" for time_s, count in rows(seconds))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", f'<workbook xmlns="{main}" xmlns:r="{links}">'
                      '<sheets><sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels",
                      '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
                      f'<Relationship Id="a" Type="{links}/worksheet" Target="worksheets/a.xml"/></Relationships>')
        book.writestr("xl/worksheets/a.xml",
                      f'<worksheet xmlns="{main}"><sheetData><row>{headings}</row>{cells}</sheetData></worksheet>')


def edf(path, seconds):
    texts = [0, "", "", "01.01.26", "08.00.00", 512, "", seconds, 1, 1,
             "PLETH", "", "V", -32768, 32767, -32768, 32767, "", RATE_HZ, ""]
    widths = [8, 80, 80, 8, 8, 8, 44, 8, 8, 4, 16, 80, 8, 8, 8, 8, 8, 80, 8, 32]
    path.write_bytes("".join(str(text).ljust(width) for text, width in zip(texts, widths)).encode() + SECOND * seconds)


def wfdb(path, seconds):
    path.write_text(f"a 1 {RATE_HZ} {seconds * RATE_HZ}\na.dat 16 1000/V 16 0 0 0 0 PLETH\n")
    path.with_name("a.dat").write_bytes(SECOND * seconds)


def acq(path, seconds):
    samples, is_packed = SECOND * seconds, path.stem == "packed"
    if is_packed:
        packed = zlib.compress(samples, 1)
        samples = struct.pack("<4i", 0, 0, len(samples), len(packed)) + packed
    graph = struct.pack("<2xiih4xd1912xi", 45, 1940, 1, 1000 / RATE_HZ, is_packed)
    channel = struct.pack("<i2x62s20sidd142xh", 252, b"PPG", b"V", seconds * RATE_HZ, 0.001, 0, 1)
    path.write_bytes(graph + channel + struct.pack("<4h", 4, 0, 2, 2) + samples)


def measure(command, name, write, seconds):
    """The least of three runs, since other work on the machine only ever adds."""
    with tempfile.TemporaryDirectory() as folder:
        path, usage = Path(folder, name), Path(folder, "usage")
        write(path, seconds)
        runs = []
        for _ in range(3):
            out = [] if command == "inspect" else ["--out", Path(folder, "out")]
            run = subprocess.run(["/usr/bin/time", "-o", usage, "-f", "%U %S %M", sys.argv[1], command, path, *out],
                                 capture_output=True, text=True)
            assert run.returncode == 0, run.stderr
            user_s, system_s, kb = map(float, usage.read_text().split())
            runs.append((user_s + system_s, kb / 1024))
        return min(runs)


# Each shorter file is long enough for the start of the process to count for little.
for command, name, write, seconds in [
    ("inspect", "a.csv", csv, 1800), ("inspect", "a.csv.gz", csv, 1800), ("inspect", "a.xlsx", xlsx, 120),
    ("inspect", "beats.txt", beats, 300_000),
    ("inspect", "a.edf", edf, 43_200), ("inspect", "a.hea", wfdb, 43_200),
    ("inspect", "a.acq", acq, 43_200), ("inspect", "packed.acq", acq, 43_200),
    ("analyze", "a.edf", edf, 3600), ("export", "a.edf", edf, 1800),
]:
    short_s, short_mb = measure(command, name, write, seconds)
    long_s, long_mb = measure(command, name, write, 10 * seconds)
    print(f"{command:8} {name:11} {seconds / 3600:5.2f} h: {short_s:5.2f} s, {short_mb:3.0f} MB; "
          f"ten times as long: {long_s / short_s:4.1f} times the time, {long_mb:3.0f} MB", flush=True)
