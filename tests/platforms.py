#!/usr/bin/env python3
"""Tries the archives and the deployment files as far as one x86-64 Debian machine can.

    deploy/archives.sh artifacts
    sudo tests/platforms.py artifacts [linux windows arm macos slurm kubernetes]

windows needs wine and wine64. arm needs qemu-user-static, libc6-arm64-cross, libstdc++6-arm64-cross and libssl3:arm64.
slurm needs slurm-wlm and munge. kubernetes needs etcd, kube-apiserver, kube-controller-manager and kubectl on the PATH.
All runs on loopback in a network namespace of its own, and ends only processes that it started.
"""
import argparse
import json
import os
import shutil
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import schedulers
from hosts import isolate
from processes import ROOT, Tool, expect, fetch, wait

SMALL = ROOT / "tests/jobs/placement.minimax.yaml"
SLOW = "{kind: placement, elements: 16, aperture: {shape: circle, radius: 2.5}, mainlobe_radius: 0.3, starts: 8}"


def unpacked(archives, platform, folder):
    [archive] = archives.glob(f"clusteropt-*-{platform}.*")
    shutil.unpack_archive(archive, folder / platform)
    [program] = [path for path in (folder / platform).glob("*/clusteropt*") if path.name in ("clusteropt", "clusteropt.exe")]
    return program


def result(folder):
    return (folder / "result.json").read_bytes()


def designs(tool, folder, jobs):
    """Each job runs to its end, in files that are the same on every system but for their numbers."""
    for job in jobs:
        tool.run("run", job, "--out", folder / job.stem)
        expect(json.loads(result(folder / job.stem))["status"] == "done", f"{job.name} is not done")
        expect(not any(b"\r" in file.read_bytes() for file in (folder / job.stem).glob("*.[cj]s*")), f"{job.name} wrote CR")
    (folder / "wrong.yaml").write_text("kind: λ/2", encoding="utf-8")
    expect("λ/2" in tool.run("validate", folder / "wrong.yaml", code=2), "redirected output is not UTF-8")


def resumes(tool, folder):
    job, out = folder / "slow.yaml", folder / "killed"
    job.write_text(SLOW)
    with tool.start("run", job, "--out", out, "--threads", "1", "--for", "1h") as run:
        run.says(r"[1-9]\d* units")
    tool.run("run", job, "--out", out, "--for", "1s")
    expect(json.loads((out / "run.json").read_text())["units_reused"] > 0, "nothing was reused")
    job.write_text(json.dumps(json.loads(result(out))["job"]))
    tool.run("run", job, "--out", folder / "whole")
    expect(result(out) == result(folder / "whole"), "a resumed run gave other bytes")


def serves(tool, folder):
    url = ["--url", "http://127.0.0.1:8053"]
    with tool.start("serve", "--db", folder / "served.db") as server:
        server.says("Coordinating")
        expect("<script" in fetch(url[1]), "there is no page")
        run = tool.run("submit", SMALL, *url).strip()
        tool.run("fetch", run, "--out", folder / "served", "--wait", *url)
        expect("svg" in fetch(f"{url[1]}/runs/{run}/view"), "there is no picture")
    expect(result(folder / "served") == result(folder / SMALL.stem), "serve gave other bytes")


def works(tool, linux, folder, tls):
    """The tool's worker joins a Linux coordinator. Beside a Linux worker, it must not change a run's bytes."""
    client, secrets, worker = ["--url", "http://127.0.0.1:8053"], [], ["worker", "--join", "127.0.0.1:4053", "--threads", "1"]
    if tls:
        certs = folder / "certs"
        tool.run("certs", "--out", certs)
        client = ["--url", "https://127.0.0.1:8053", "--ca", certs / "client/ca.crt", "--token-file", certs / "client/token"]
        secrets = ["--tls", certs / "coordinator", "--token-file", certs / "coordinator/token"]
        worker += ["--tls", certs / "worker"]

    def computed(name, workers):
        wait(lambda: f"Workers: {workers}," in linux.run("status", *client), f"{workers} workers")
        linux.run("fetch", linux.run("submit", SMALL, *client).strip(), "--out", folder / name, "--wait", *client)
        return json.loads((folder / name / "run.json").read_text())["workers"]

    with linux.start("coordinator", "--db", folder / "cluster.db", *secrets) as coordinator, tool.start(*worker):
        coordinator.says("Coordinating")
        [alone] = computed("alone", 1)
        with linux.start(*worker):
            computed("mixed", 2)
    linux.run("run", SMALL, "--out", folder / "local")
    expect(result(folder / "mixed") == result(folder / "local"), "a mixed cluster gave other bytes")
    return f"{alone['instruction_set']}, maths {alone['maths']}"


def shares_files(tool, folder):
    """cmd holds a file as Excel does: open for writing, and shared only for reading."""
    out = folder / SMALL.stem
    (folder / "hold.bat").write_text("@echo held\r\n@set /p line=\r\n")
    with Tool(["wine", "cmd"]).start("/c", r"call ..\hold.bat 2>>elements.csv", folder=out) as holder:
        holder.says("held")
        tool.run("evaluate", out / "elements.csv")
        (out / "report.html").unlink()
        expect("open in another program" in tool.run("run", SMALL, "--out", out, code=1), "the open file was not named")
        expect((out / "report.html").exists(), "an open file kept the others from being written")
        expect("open in another program" in tool.run("run", SMALL, "--out", out, "--fresh", code=1), "--fresh did not name it")
    tool.run("run", SMALL, "--out", out)


def whole(tool, linux, folder, jobs, tls=True):
    designs(tool, folder, jobs)
    resumes(tool, folder)
    serves(tool, folder)
    return works(tool, linux, folder, tls)


def try_linux(archives, linux, folder):
    """Shows that trimming broke nothing: every method, every export, and the soak test's PostgreSQL."""
    said = whole(linux, linux, folder, sorted(SMALL.parent.glob("*.yaml")))
    for form in ("hfss", "cst", "feko", "matlab", "acoular", "dxf"):
        linux.run("export", folder / SMALL.stem, "--to", form)
    for file, *unit in ((ROOT / "tests/faults/probe.json", "--unit", "m"), (ROOT / "examples/microphones.csv",)):
        linux.run("evaluate", file, "--frequency", "8kHz", "--wave-speed", "343", *unit)
    for job in (ROOT / "examples").glob("*.yaml"):
        linux.run("validate", job)
    linux.run("schema")
    soak = [ROOT / "tests/soak.py", "--command", linux.command[0], "--only", "kill coordinator,restart database", "--faults", "2"]
    subprocess.run(soak, check=True)
    return said


def try_windows(archives, linux, folder):
    os.environ.update(WINEPREFIX=str(folder / "wine"), WINEDEBUG="-all", WINEDLLOVERRIDES="mshtml=")
    tool = Tool(["wine", unpacked(archives, "win-x64", folder)], DOTNET_EnableWriteXorExecute="0")
    (folder / "wine").mkdir()
    with Tool(["wineserver"]).start("--foreground", "--persistent"):
        try:
            subprocess.run(["wineboot", "--init"], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            # Wine 8 lacks a call that .NET makes for every RSA key.
            said = whole(tool, linux, folder, sorted(SMALL.parent.glob("*.yaml")), tls=False)
            shares_files(tool, folder)
            return said
        finally:
            subprocess.run(["wineboot", "--end-session", "--shutdown", "--force"], stderr=subprocess.DEVNULL)


def try_arm(archives, linux, folder):
    qemu = ["qemu-aarch64-static", "-L", "/usr/aarch64-linux-gnu", "-E", "LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib"]
    # QEMU misses code that is rewritten through a second mapping of its memory, and goes on running the old.
    return whole(Tool([*qemu, unpacked(archives, "linux-arm64", folder)], DOTNET_EnableWriteXorExecute="0"), linux, folder, [SMALL])


def try_macos(archives, linux, folder):
    """Nothing here can run it. Apple's processors start only a signed program, so look for LC_CODE_SIGNATURE."""
    program = unpacked(archives, "osx-arm64", folder).read_bytes()
    magic, processor, _, _, count = struct.unpack_from("<5I", program)
    at, commands = 32, []
    for _ in range(count):
        command, size = struct.unpack_from("<2I", program, at)
        commands.append(command)
        at += size
    expect((magic, processor) == (0xFEEDFACF, 0x0100000C) and 0x1D in commands, "it is not a signed arm64 program")
    return "signed, and not run"


TRIALS = {"linux": try_linux, "windows": try_windows, "arm": try_arm, "macos": try_macos,
          "slurm": lambda _, linux, folder: schedulers.slurm(linux, folder, SMALL),
          "kubernetes": lambda _, linux, folder: schedulers.kubernetes(linux, folder)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("archives", type=Path)
    parser.add_argument("trials", nargs="*", default=list(TRIALS))
    args = parser.parse_args()
    if unknown := set(args.trials) - set(TRIALS):
        parser.error(f"there is no trial {unknown.pop()}")
    isolate()
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o711)
        linux = Tool([unpacked(args.archives, "linux-x64", Path(scratch))])
        for name in args.trials:
            began, folder = time.monotonic(), Path(scratch) / name
            folder.mkdir()
            said = TRIALS[name](args.archives, linux, folder)
            print(f"ok: {name} ({said}) in {time.monotonic() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main()
