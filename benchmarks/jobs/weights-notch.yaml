# peak_sidelobe_db <= -21.16
kind: weights
array: {grid: 32, spacing: 0.5}
failed: [5, 20]
steer: 20
mainlobe_radius: 0.1
mask:
  - {azimuth: [-45, -35], max: -60}
  - {azimuth: [50, 54], max: -50}
