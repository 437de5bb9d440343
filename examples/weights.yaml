# Which excitations should a built array have? Here a steered line with two dead elements, and two jammers to null.
kind: weights
title: Steered line with two nulls
array: {grid: 32, spacing: 0.5}           # or positions, or a file
failed: [5, 20]                           # counted from 0, along x first
steer: 20                                 # degrees of azimuth
mainlobe_radius: 0.1                      # where sidelobes begin, in sine space
mask:
  - {azimuth: [-45, -35], max: -60}
  - {azimuth: [50, 54], max: -50}
# phase_bits: 6                           # or phase_only, amplitude_bits, max_dynamic_range
