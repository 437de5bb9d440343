# peak_sidelobe_db <= -16.02
kind: placement
frequency: 28 GHz
band: [26.5 GHz, 29.5 GHz]
elements: 64
aperture: {shape: rectangle, width: 9, height: 9}
keep_out:
  - {shape: circle, radius: 0.8, centre: [0, 0]}
min_spacing: 0.55
scan: {azimuth: 50, elevation: 20}
mainlobe_radius: 0.15
element: {dipole: {length: 0.47, radius: 0.002, height: 0.25}}
