# peak_sidelobe_db <= -10.05
kind: subarrays
count: 8
subarray: {grid: [4, 4], spacing: [0.5, 0.6], footprint: [2.0, 2.4]}
aperture: {shape: rectangle, width: 20, height: 20}
max_scan: 30
method: prefix-tree
sites: [100, 100]
bin_size: 0.2
per_bin: 2
max_sidelobe: -10
cost: {beamwidth: 0.5, sidelobe: 0.5, eccentricity: 0.5}
steering: {u: 0.3, v: 0.1, phase_bits: 3}
