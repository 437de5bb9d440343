# The prefix tree of Gupta et al. at full size, with their circular weighting: the sharpest, roundest beam.
kind: subarrays
title: Eight tiles with a round beam
method: prefix-tree
count: 8
subarray: {grid: [4, 4], spacing: [0.5, 0.6], footprint: [2.0, 2.4]}
aperture: {shape: rectangle, width: 20, height: 20}
max_scan: 30
sites: [100, 100]
bin_size: 0.2
per_bin: 2
max_sidelobe: -10
cost: {beamwidth: 1, sidelobe: 0.5, eccentricity: 1}
