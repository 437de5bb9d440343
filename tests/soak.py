#!/usr/bin/env python3
"""Strikes one cluster run with seeded random faults, and checks that it gives the bytes of a local run.

    tests/soak.py --command 'dotnet src/Cli/bin/Release/net10.0/clusteropt.dll' [--seed N] [--faults 50] [--db URL]
    tests/soak.py --job examples/subarrays-circular.yaml --faults 1 --only 'kill worker'

It takes some minutes, so CI does not run it. Everything stays on loopback, and it ends only processes that it started.
"""
import argparse
import json
import random
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

JOB = "{kind: placement, elements: 24, aperture: {shape: circle, radius: 3}, mainlobe_radius: 0.25, starts: %d}"
STARTS_PER_FAULT = 250
UNITS_BEFORE_FAULTS = 40
RECOVERY_SECONDS = 30


class Cluster:
    """Two coordinators, of which one stands by, and two workers."""

    def __init__(self, command, folder, database, port):
        self.log = open(folder / "cluster.log", "w")
        self.urls = [f"http://127.0.0.1:{port + 2 + seat}" for seat in (0, 1)]
        seats = [f"127.0.0.1:{port + seat}" for seat in (0, 1)]
        self.lines = {f"coordinator-{i}": [*command, "coordinator", "--bind", seats[i], "--http", url[7:], "--db", database]
                      for i, url in enumerate(self.urls)}
        self.lines |= {f"worker-{i}": [*command, "worker", "--join", ",".join(seats), "--threads", "1"] for i in (0, 1)}
        self.processes = {}
        for name in self.lines:
            self.start(name)

    def start(self, name):
        self.processes[name] = subprocess.Popen(self.lines[name], stdout=self.log, stderr=self.log)

    def restart(self, names, how):
        for name in names:
            self.processes[name].send_signal(how)
        for name in names:
            self.processes[name].wait(60)
            self.start(name)

    def freeze(self, name, seconds):
        self.processes[name].send_signal(signal.SIGSTOP)
        time.sleep(seconds)
        self.processes[name].send_signal(signal.SIGCONT)

    def ask(self, path):
        """The active coordinator's name and its answer, or a pair of None."""
        for seat, url in enumerate(self.urls):
            try:
                with urllib.request.urlopen(url + path, timeout=5) as response:
                    return f"coordinator-{seat}", json.load(response)
            except OSError:
                pass
        return None, None

    def until(self, path, holds):
        deadline = time.monotonic() + RECOVERY_SECONDS
        while time.monotonic() < deadline:
            active, answer = self.ask(path)
            if answer is not None and holds(answer):
                return active, answer
            time.sleep(0.1)
        sys.exit(f"FAIL: no progress for {RECOVERY_SECONDS} s\n{Path(self.log.name).read_text()[-3000:]}")

    def stop(self):
        for process in self.processes.values():
            process.kill()
            process.wait()


def strike(cluster, active, rng, only):
    worker, seconds = f"worker-{rng.randrange(2)}", rng.choice([1, 3, 14])
    faults = {
        f"kill {worker}": lambda: cluster.restart([worker], signal.SIGKILL),
        f"stop {worker}": lambda: cluster.restart([worker], signal.SIGTERM),
        "kill all workers": lambda: cluster.restart(["worker-0", "worker-1"], signal.SIGKILL),
        f"kill {active}": lambda: cluster.restart([active], signal.SIGKILL),
        "kill everything": lambda: cluster.restart(list(cluster.lines), signal.SIGKILL),
        f"freeze {worker} for {seconds} s": lambda: cluster.freeze(worker, seconds),
        f"freeze {active} for {seconds} s": lambda: cluster.freeze(active, seconds),
    }
    name = rng.choice([name for name in faults if name.startswith(only)] or sys.exit(f"no fault begins with '{only}'"))
    faults[name]()
    return name


def soak(args, folder):
    command, rng = shlex.split(args.command), random.Random(args.seed)
    job = args.job or folder / "job.yaml"
    if not args.job:
        job.write_text(JOB % (STARTS_PER_FAULT * args.faults))
    subprocess.run([*command, "run", job, "--out", folder / "local"], check=True, capture_output=True)
    cluster = Cluster(command, folder, args.db or str(folder / "cluster.db"), args.port)
    try:
        cluster.until("/runs", lambda runs: runs["workers"] == 2)
        url = ["--url", ",".join(cluster.urls)]
        run = subprocess.run([*command, "submit", job, *url], check=True, capture_output=True, text=True).stdout.strip()
        for units in range(UNITS_BEFORE_FAULTS):
            active, status = cluster.until(f"/runs/{run}", lambda view: view["units_done"] > units)
        for count in range(1, args.faults + 1):
            if status["state"] != "running":
                sys.exit(f"FAIL: the run was {status['state']} before fault {count}")
            fault, began = strike(cluster, active, rng, args.only), time.monotonic()
            _, back = cluster.until(f"/runs/{run}", lambda view: view["units_done"] >= status["units_done"])
            active, status = cluster.until(f"/runs/{run}", lambda view: view["units_done"] > back["units_done"])
            print(f"{count:3} {fault}: went on after {time.monotonic() - began:.1f} s, at {status['units_done']} units", flush=True)
        subprocess.run([*command, "fetch", run, *url, "--out", folder / "cluster", "--wait"], check=True, capture_output=True)
    finally:
        cluster.stop()
    for name in ("result.json", "elements.csv"):
        if (folder / "local" / name).read_bytes() != (folder / "cluster" / name).read_bytes():
            sys.exit(f"FAIL: {name} differs")
    print(f"ok: the same bytes after {args.faults} faults")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--command", default="clusteropt")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=50)
    parser.add_argument("--only", default="", help="strike only with the faults whose names begin so")
    parser.add_argument("--job", help="a placement, subarrays or synthesis job that outlasts the faults")
    parser.add_argument("--db", help="a postgres:// URL on loopback; by default a new SQLite file")
    parser.add_argument("--port", type=int, default=14053, help="the first of four ports")
    with tempfile.TemporaryDirectory() as folder:
        soak(parser.parse_args(), Path(folder))


if __name__ == "__main__":
    main()
