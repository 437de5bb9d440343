# Where do eight fixed 4x4 tiles go? This is the 60 GHz array of Gupta et al.
kind: subarrays
title: Eight tiles at 60 GHz
count: 8
subarray:
  grid: [4, 4]
  spacing: [0.5, 0.6]     # wavelengths
  footprint: [2.0, 2.4]   # modules may touch, but not overlap
aperture: {shape: rectangle, width: 20, height: 20}
max_scan: 30

# The lowest sidelobes are found within these limits on the beam.
max_beamwidth_product: 30   # square degrees
max_eccentricity: 0.5

# steering: {u: 0.3, v: 0.1, phase_bits: 3}   # search the quantised phases for one beam
# doa: {trials: 1000}                         # error of direction finding against its bound
