"""The energy of equal charges. Its parameters make it log each request, wait for a file, or misbehave on some designs."""
import json
import os
import subprocess
import sys
import time
import zlib
from itertools import combinations
from math import dist
from pathlib import Path


def misbehave(how):
    print(f"about to {how}", file=sys.stderr)
    if how == "crash":
        sys.exit(3)
    if how == "hang":
        time.sleep(1000)
    while how == "flood":
        print("x" * 100000, end="")
    print({"nan": '{"value": NaN}', "refuse": '{"error": "too close"}', "chatter": "working..."}[how])


for count, line in enumerate(sys.stdin):
    request = json.loads(line)
    given = request["parameters"]
    if "Log" in given:
        with open(given["Log"], "a") as log:
            log.write(json.dumps({**request, "pid": os.getpid(), "folder": os.getcwd(), "environment": dict(os.environ)}) + "\n")
    if "gate" in given and not Path(given["gate"]).exists() and Path(given["Log"]).read_text().count("\n") > given["held_after"]:
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(1000)"])
        Path(f"{given['gate']}-{os.getpid()}-{child.pid}").touch()
        child.wait()
    faults = given.get("faults", []) if not Path(given.get("mended", "none")).exists() else []
    turn = zlib.crc32(json.dumps(request["positions"]).encode()) % given.get("among", 1)
    if turn < len(faults):
        misbehave(faults[turn])
        continue
    energy = given.get("charge", 1) * sum(1 / dist(a, b) for a, b in combinations(request["positions"], 2))
    answer = json.dumps({"value": energy, "metrics": {"<b>pairs": len(request["positions"]), "elements": -1}})
    print(f"{answer}\n{answer}" if count == given.get("repeats") else answer)
