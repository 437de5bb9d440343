# peak_sidelobe_db <= -36.3
kind: weights
array: {grid: 32, spacing: 0.5}
steer: 20
mainlobe_radius: 0.1
mask:
  - {azimuth: [-45, -35], max: -55}
  - {azimuth: [50, 54], max: -50}
element: {dipole: {length: 0.47, radius: 0.002, height: 0.25}}
