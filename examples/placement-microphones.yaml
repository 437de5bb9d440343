# An acoustic camera: 64 microphones with equal gains around a lens, looking up to 30 degrees off its axis,
# at sources a few metres away.
kind: placement
title: Acoustic camera
elements: 64
frequency: 2 kHz
wave_speed: 343
wave_speed_range: [331, 355]   # air from 0 to 40 degrees Celsius
aperture: {shape: circle, radius: 75 cm}
keep_out:
  - {shape: circle, radius: 5 cm}
min_spacing: 25 mm
weights: uniform
band: [0.5 kHz, 5 kHz]
scan: 30
field_of_view: 30
range: [1.5 m, 5 m]
errors: {amplitude: 1 dB, phase: 5, position: 1 mm, failures: 0.02}
