"""How much of the uv plane an interferometer leaves empty over a night. x points east, and y north."""
import json
import sys
from itertools import permutations
from math import cos, hypot, radians, sin


def tracks(positions, latitude, declination, hours):
    """Each baseline's (u, v), every six minutes around transit."""
    for step in range(round(10 * hours) + 1):
        hour = radians(15 * (step / 10 - hours / 2))
        for first, second in permutations(positions, 2):
            east, north = first[0] - second[0], first[1] - second[1]
            x, y, z = -north * sin(latitude), east, north * cos(latitude)
            yield x * sin(hour) + y * cos(hour), (y * sin(hour) - x * cos(hour)) * sin(declination) + z * cos(declination)


for line in sys.stdin:
    request = json.loads(line)
    given = request["parameters"]
    cells = given["cells"]
    cell = given["longest_baseline_m"] * request["frequency_hz"] / 299792458 / cells
    points = tracks(request["positions"], radians(given["latitude"]), radians(given["declination"]), given["hours"])
    sampled = {(round(u / cell), round(v / cell)) for u, v in points}
    wanted = {(i, j) for i in range(-cells, cells + 1) for j in range(-cells, cells + 1) if hypot(i, j) <= cells}
    empty = len(wanted - sampled) / len(wanted)
    print(json.dumps({"value": empty, "metrics": {"coverage_percent": 100 * (1 - empty)}}), flush=True)
