# peak_sidelobe_db <= -12.095
kind: subarrays
count: 8
subarray: {grid: [4, 4], spacing: [0.5, 0.6], footprint: [2.0, 2.4]}
aperture: {shape: rectangle, width: 20, height: 20}
max_scan: 30
max_beamwidth_product: 30
max_eccentricity: 0.5
