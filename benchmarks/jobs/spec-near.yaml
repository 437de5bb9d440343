# peak_sidelobe_db <= -12.98
kind: placement
frequency: 2 kHz
wave_speed: 343
band: [0.5 kHz, 5 kHz]
elements: 64
aperture: {shape: circle, radius: 4.36}
keep_out:
  - {shape: circle, radius: 0.3, centre: [0, 0]}
min_spacing: 0.15
weights: uniform
scan: 30
field_of_view: 30
mainlobe_radius: 0.15
range: [9, 30]
