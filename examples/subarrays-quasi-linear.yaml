# The prefix tree of Gupta et al. at full size, with their quasi-linear weighting: the lowest sidelobe alone.
kind: subarrays
title: Eight tiles with the lowest sidelobe
method: prefix-tree
count: 8
subarray: {grid: [4, 4], spacing: [0.5, 0.6], footprint: [2.0, 2.4]}
aperture: {shape: rectangle, width: 20, height: 20}
max_scan: 30
sites: [100, 100]
bin_size: 0.2
per_bin: 2
max_sidelobe: -10
cost: {beamwidth: 0, sidelobe: 1, eccentricity: 0}
