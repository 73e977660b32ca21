"""The drill that uploads.sh runs. Its recordings are random bytes, as long as that of a four-hour session."""
import json
import os
import random
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path

RECORDING_BYTES = 58_000_000
SLOW_BYTES_PER_S = 8000
ALARMS = 10

executable, kills, seed = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
chance = random.Random(seed)
web = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(what, condition):
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"Gave up waiting for {what}.")
        time.sleep(0.01)


class SlowLink:
    """A relay to the broker that carries the chair's bytes at 64 kbit/s, in the order in which they were sent."""

    def __init__(self, target_port):
        self.target_port = target_port
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        while True:
            near, _ = self.listener.accept()
            far = socket.create_connection(("127.0.0.1", self.target_port))
            for source, sink, is_slow in ((near, far, True), (far, near, False)):
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self.copy, args=(source, sink, is_slow), daemon=True).start()

    @staticmethod
    def copy(source, sink, is_slow):
        try:
            while data := source.recv(400):
                time.sleep(len(data) / SLOW_BYTES_PER_S if is_slow else 0)
                sink.sendall(data)
        except OSError:
            pass
        sink.close()


class Unit:
    """One chair and its gateway, as processes."""

    def __init__(self, folder):
        self.card = folder / "card"
        self.data = folder / "gateway"
        self.http_port = free_port()
        self.mqtt_port = free_port()
        self.running = {}
        (self.card / "sessions").mkdir(parents=True)

    def restart(self, side, broker_port=None):
        self.kill(side)
        broker = f"mqtt://127.0.0.1:{broker_port or self.mqtt_port}"
        arguments = {
            "gateway": ["--data", self.data, "--listen", f"http://127.0.0.1:{self.http_port}", "--mqtt-listen", broker],
            "chair": ["--data", self.card, "--broker", broker, "--source", "sim:stable"],
        }[side]
        variables = os.environ | {"EDGEIDH_AUTO_START": "false"}
        self.running[side] = subprocess.Popen([executable, side, *arguments], env=variables, stdout=subprocess.DEVNULL)

    def kill(self, side):
        if process := self.running.pop(side, None):
            process.kill()
            process.wait()

    def ask(self, path, body=None):
        url = f"http://127.0.0.1:{self.http_port}/api/v1/units/unit/chairs/chair{path}"
        data = body and json.dumps(body).encode()
        try:
            return web.open(urllib.request.Request(url, data, {"Content-Type": "application/json"})).read()
        except (urllib.error.URLError, ConnectionError):
            return None

    def record(self, session):
        recording = chance.randbytes(RECORDING_BYTES)
        (self.card / "sessions" / f"{session}.idh").write_bytes(recording)
        return recording

    def received(self, session):
        for ending in ("part", "idh"):
            try:
                return (self.data / "recordings/unit/chair" / f"{session}.{ending}").stat().st_size
            except FileNotFoundError:
                pass
        return 0

    def wait_for_bytes(self, session, count):
        wait_for(f"{count} bytes of {session}", lambda: self.received(session) >= count)

    def chair_mb(self):
        pages = Path(f"/proc/{self.running['chair'].pid}/statm").read_text().split()[1]
        return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


def drill_kills(unit):
    recording = unit.record("killed")
    unit.restart("gateway")
    unit.restart("chair")
    for turn, point in enumerate(sorted(chance.sample(range(1, RECORDING_BYTES), kills))):
        side = ("chair", "gateway")[turn % 2]
        unit.wait_for_bytes("killed", point)
        unit.kill(side)
        assert unit.received("killed") >= point, "A kill cost bytes that had arrived."
        assert unit.ask("/sessions/killed/recording") in (None, recording), "A part was served."
        unit.restart(side)

    wait_for("the recording", lambda: unit.ask("/sessions/killed/recording"))
    assert unit.ask("/sessions/killed/recording") == recording, "The gateway's copy differs."
    assert (unit.card / "sessions/killed.idh").read_bytes() == recording, "The card's copy has changed."
    print(f"After {kills} kills, both copies are the recording, byte for byte.")


def drill_memory(unit):
    sessions = ["memory-1", "memory-2", "memory-3"]
    for session in sessions:
        unit.record(session)
    unit.ask("/commands", {"type": "resend_state"})

    sizes = []
    for session in sessions:
        unit.wait_for_bytes(session, RECORDING_BYTES)
        sizes.append(unit.chair_mb())
    print("The chair's memory after each of three more recordings:", ", ".join(f"{mb:.1f} MB" for mb in sizes))
    assert sizes[-1] - sizes[0] < RECORDING_BYTES / 1e6 / 10, "The chair's memory grows with what it sends."


def time_alarms(unit):
    """From a nurse's low reading to the red alarm at the gateway."""

    def is_red():
        return any(alarm["alarm"] == "low_pressure" for alarm in json.loads(unit.ask(""))["alarms"])

    delays = []
    for _ in range(ALARMS):
        time.sleep(1 + chance.random())
        started = time.monotonic()
        unit.ask("/commands", {"type": "cuff", "systolic_mmhg": 76})
        wait_for("the alarm", is_red)
        delays.append(time.monotonic() - started)
        unit.ask("/commands", {"type": "cuff", "systolic_mmhg": 130})
        unit.ask("/commands", {"type": "acknowledge"})
        wait_for("the alarm to end", lambda: not is_red())
    return delays


def drill_slow_link(unit):
    unit.restart("chair", SlowLink(unit.mqtt_port).port)
    wait_for("a session", lambda: unit.ask("/commands", {"type": "start", "systolic_mmhg": 130}))
    quiet = time_alarms(unit)

    unit.record("slow")
    unit.ask("/commands", {"type": "resend_state"})
    unit.wait_for_bytes("slow", 10_000)
    before = unit.received("slow")
    busy = time_alarms(unit)
    sent = unit.received("slow") - before

    for name, delays in (("with no upload", quiet), (f"while {sent} bytes were uploaded", busy)):
        print(f"An alarm at 64 kbit/s, {name}: median {statistics.median(delays):.2f} s, slowest {max(delays):.2f} s")
    assert sent > 0, "The upload stood still."
    assert statistics.median(busy) < statistics.median(quiet) + 1, "Alarms wait behind the upload."


with tempfile.TemporaryDirectory() as scratch:
    drilled = Unit(Path(scratch))
    try:
        drill_kills(drilled)
        drill_memory(drilled)
        drill_slow_link(drilled)
    finally:
        drilled.kill("chair")
        drilled.kill("gateway")
