kind: weights
array: {grid: 10}
steer: 10
mainlobe_radius: 0.3
mask: [{azimuth: [-50, -45], max: -30}]
phase_bits: 5
starts: 2
