#!/usr/bin/env python3
"""Strikes one cluster run with seeded random faults, and checks that it gives the bytes of a local run.

    sudo tests/soak.py --command clusteropt [--seed N] [--faults 200]
    sudo tests/soak.py --only 'slow link,one-way cut' --faults 2
    sudo tests/soak.py --job examples/subarrays-circular.yaml --rate 2mbit --faults 0

PostgreSQL, two coordinators and two workers each get a network namespace, and speak TLS. The workers can never reach each
other, and they start before the coordinators' names resolve. It ends only processes that it started.
"""
import argparse
import json
import random
import shlex
import shutil
import signal
import ssl
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from hosts import Host, Names, isolate, shell

JOB = "{kind: placement, elements: 24, aperture: {shape: circle, radius: 3}, mainlobe_radius: 0.25, starts: 60}"
RECOVERY_SECONDS = 30
COORDINATORS, WORKERS = ["coordinator-0", "coordinator-1"], ["worker-0", "worker-1"]


class Cluster:
    def __init__(self, command, folder):
        self.log, self.data, self.processes = open(folder / "cluster.log", "w"), folder / "postgres", {}
        self.hosts = {name: Host(name, number) for number, name in enumerate(["database", *COORDINATORS, *WORKERS], 1)}
        self.names, certs = Names(folder), folder / "certs"
        shell(*command, "certs", "--out", certs, *[word for name in COORDINATORS for word in ("--host", name)])
        self.client = ["--url", ",".join(f"https://{name}:8053" for name in COORDINATORS),
                       "--ca", certs / "client/ca.crt", "--token-file", certs / "client/token"]
        self.tls = ssl.create_default_context(cafile=certs / "client/ca.crt")
        self.token = (certs / "client/token").read_text().strip()
        self.lines = {name: [*command, "coordinator", "--bind", "0.0.0.0:4053", "--advertise", name, "--http", "0.0.0.0:8053",
                             "--db", f"postgres://soak@{self.hosts['database'].address}/postgres", "--tls", certs / "coordinator",
                             "--token-file", certs / "coordinator/token"] for name in COORDINATORS}
        seats = ",".join(f"{name}:4053" for name in COORDINATORS)
        self.lines |= {name: [*command, "worker", "--join", seats, "--threads", "1", "--tls", certs / "worker"] for name in WORKERS}

    def open(self):
        self.data.mkdir()
        shutil.chown(self.data, "postgres")
        self.postgres("initdb", "--auth=trust", "--username=soak", "--no-sync")
        (self.data / "pg_hba.conf").write_text("host all all 10.77.0.0/16 trust\n")
        self.database("start")
        for name, other in (WORKERS, WORKERS[::-1]):
            self.hosts[name].block(self.hosts[other])
            self.start(name)
        self.wait(lambda: Path(self.log.name).read_text().count("the name resolves") == len(WORKERS) or None)
        for name in COORDINATORS:
            self.names.publish(self.hosts[name])
            self.start(name)
        self.until("/runs", lambda runs: runs["workers"] == len(WORKERS))

    def postgres(self, program, *words):
        path = shutil.which(program) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"))
        shell(*self.hosts["database"].enter, "runuser", "-u", "postgres", "--", path, "-D", self.data, *words)

    def database(self, action):
        self.postgres("pg_ctl", action, "--wait", "--mode=immediate", "--log", self.data / "server.log",
                      "--options", "-c listen_addresses=* -c unix_socket_directories=''")

    def start(self, name):
        self.processes[name] = subprocess.Popen([*self.hosts[name].enter, *self.lines[name]], stdout=self.log, stderr=self.log)

    def restart(self, names, how):
        for name in names:
            self.processes[name].send_signal(how)
        for name in names:
            self.processes[name].wait(60)
            self.start(name)

    def ask(self, path):
        """The active coordinator's name and its answer, or None."""
        for name in COORDINATORS:
            request = urllib.request.Request(f"https://{name}:8053{path}", headers={"Authorization": f"Bearer {self.token}"})
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=self.tls))
            try:
                with opener.open(request, timeout=1) as response:
                    return name, json.load(response)
            except (OSError, ValueError):
                pass

    def wait(self, find):
        deadline = time.monotonic() + RECOVERY_SECONDS
        while time.monotonic() < deadline:
            if (found := find()) is not None:
                return found
            time.sleep(0.2)
        sys.exit(f"FAIL: no progress for {RECOVERY_SECONDS} s\n{Path(self.log.name).read_text()[-4000:]}")

    def until(self, path, holds):
        return self.wait(lambda: answer if (answer := self.ask(path)) and holds(answer[1]) else None)

    def close(self):
        for process in self.processes.values():
            process.kill()
            process.wait()
        if (self.data / "postmaster.pid").exists():
            self.database("stop")


def faults(cluster, active, rng):
    """Each fault by name: how to strike, and how to mend it once work has gone on in spite of it."""
    worker = rng.choice(WORKERS)

    def restart(names, how=signal.SIGKILL):
        return lambda: cluster.restart(names, how), None

    def freeze(name):
        return lambda: cluster.processes[name].send_signal(signal.SIGSTOP), lambda: cluster.processes[name].send_signal(signal.SIGCONT)

    def cut(*names):
        first, second = (cluster.hosts[name] for name in rng.sample(names, 2))
        return lambda: first.block(second), lambda: first.block(second, False)

    return {
        "kill worker": restart([worker]),
        "stop worker": restart([worker], signal.SIGTERM),
        "kill all workers": restart(WORKERS),
        "kill coordinator": restart([active]),
        "kill everything": restart(list(cluster.lines)),
        "freeze worker": freeze(worker),
        "freeze coordinator": freeze(active),
        "one-way cut": cut(worker, active),
        "one-way cut from the database": cut(active, "database"),
        "slow link": (lambda: cluster.hosts[worker].throttle("2mbit"), lambda: cluster.hosts[worker].throttle(None)),
        "restart database": (lambda: cluster.database("restart"), None),
    }


def strike(cluster, run, args):
    """Returns the slowest recovery. Work has gone on once it is past the end of the stage that the fault struck."""
    rng, slowest = random.Random(args.seed), (0.0, "no fault")
    for count in range(args.faults):
        cluster.until("/runs", lambda runs: runs["workers"] == len(WORKERS))
        active, _ = cluster.until(f"/runs/{run}", lambda view: view["units_done"] > 0)
        choices = faults(cluster, active, rng)
        name = args.only[count % len(args.only)] if args.only else rng.choice(list(choices))
        begin, mend = choices[name]
        _, before = cluster.until(f"/runs/{run}", lambda view: view["state"] == "running")
        began = time.monotonic()
        begin()
        _, back = cluster.until(f"/runs/{run}", lambda view: view["units_done"] >= before["units_done"])
        _, now = cluster.until(f"/runs/{run}", lambda view: view["units_done"] > back["units_planned"])
        slowest = max(slowest, (took := time.monotonic() - began, name))
        print(f"{count + 1:3} {name}: went on after {took:.1f} s, at {now['units_done']} units", flush=True)
        if mend:
            mend()
    return slowest


def soak(args, folder):
    command, job = shlex.split(args.command), args.job or folder / "job.yaml"
    if not args.job:
        job.write_text(JOB)
    cluster = Cluster(command, folder)

    def client(*words):
        return subprocess.run([*command, *words, *cluster.client], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    try:
        cluster.open()
        for name in WORKERS if args.rate else []:
            cluster.hosts[name].throttle(args.rate)
        run = client("submit", job, *(["--for", "1d"] if args.faults else []))
        seconds, name = strike(cluster, run, args)
        if args.faults:
            client("extend", run, "--for", "1s")
        client("fetch", run, "--out", folder / "cluster", "--wait")
    finally:
        cluster.close()
    (folder / "repeat.json").write_text(json.dumps(json.loads((folder / "cluster/result.json").read_text())["job"]))
    shell(*command, "run", folder / "repeat.json", "--out", folder / "local")
    for file in ("result.json", "elements.csv"):
        if (folder / "local" / file).read_bytes() != (folder / "cluster" / file).read_bytes():
            sys.exit(f"FAIL: {file} differs")
    print(f"ok: the same bytes after {args.faults} faults; the slowest recovery took {seconds:.1f} s ({name})")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--command", default="clusteropt")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--only", type=lambda names: names.split(","), help="strike with these faults in turn")
    parser.add_argument("--job", help="a job for a single array that names no files; with faults, its method must have rounds")
    parser.add_argument("--rate", help="limit the workers' links throughout, to 2mbit say; not with the fault 'slow link'")
    args = parser.parse_args()
    isolate()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o711)
        soak(args, Path(folder))


if __name__ == "__main__":
    main()
