"""A Yagi's forward gain by nec2c. The first element is driven, those behind it reflect, and the others direct."""
import json
import subprocess
import sys
from pathlib import Path


def deck(positions, given):
    """At 299.8 MHz, metres are wavelengths. The wires stand along z, and the beam points along +x."""
    cards = ["CE"]
    for tag, (x, _) in enumerate(positions, 1):
        role = "driver" if tag == 1 else "reflector" if x < positions[0][0] else "director"
        cards.append(f"GW {tag} 11 {x} 0 {-given[role] / 2} {x} 0 {given[role] / 2} {given['radius']}")
    return "\n".join([*cards, "GE 0", "EX 0 1 6 0 1 0", "FR 0 1 0 0 299.8 0", "RP 0 1 2 1000 90 0 0 180", "EN\n"])


for line in sys.stdin:
    request = json.loads(line)
    # Each worker thread's program has a scratch folder of its own.
    Path("yagi.nec").write_text(deck(request["positions"], request["parameters"]))
    subprocess.run(["nec2c", "-iyagi.nec", "-oyagi.out"], check=True, stdout=sys.stderr)
    rows = [row.split() for row in Path("yagi.out").read_text().split("RADIATION PATTERNS")[-1].splitlines()]
    forward, backward = (float(row[4]) for row in rows if row[:1] == ["90.00"])
    shortfall = max(0, request["parameters"]["front_to_back"] - (forward - backward))
    metrics = {"forward_gain_dbi": forward, "front_to_back_db": forward - backward}
    print(json.dumps({"value": shortfall - forward, "metrics": metrics}), flush=True)
