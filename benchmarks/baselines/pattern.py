"""The power pattern of 256 elements on a 512 x 512 u-v grid, as a separable product. Prints one JSON line."""
import json
import timeit

import numpy as np

ELEMENTS, SIDE = 256, 512


def pattern(x, y, w, axis):
    field = (np.exp(2j * np.pi * np.outer(axis, x)) * w) @ np.exp(2j * np.pi * np.outer(y, axis))
    return field.real ** 2 + field.imag ** 2


if __name__ == "__main__":
    x, y, re, im = np.random.default_rng(0).uniform(-8, 8, (4, ELEMENTS))
    times = timeit.repeat(lambda: pattern(x, y, re + 1j * im, np.linspace(-1, 1, SIDE)), number=1, repeat=60)
    print(json.dumps({"cpu_seconds": float(np.median(times))}))
