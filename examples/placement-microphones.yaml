# A 32-microphone acoustic camera with equal gains, to be steered up to 30 degrees at 8 kHz.
kind: placement
title: Acoustic camera
frequency: 8 kHz
wave_speed: 343
elements: 32
aperture: {shape: circle, radius: 20 cm}
min_spacing: 25 mm
mainlobe_radius: 0.16
max_scan: 30
weights: uniform
