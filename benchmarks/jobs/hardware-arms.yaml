# peak_sidelobe_db <= -15.33
kind: placement
frequency: 2 kHz
wave_speed: 343
band: [0.5 kHz, 5 kHz]
elements: 63
aperture: {shape: circle, radius: 4.36}
keep_out:
  - {shape: circle, radius: 0.3, centre: [0, 0]}
min_spacing: 0.15
weights: uniform
scan: 30
field_of_view: 30
mainlobe_radius: 0.15
symmetry: 7
