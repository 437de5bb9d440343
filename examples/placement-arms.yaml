# An acoustic camera of seven identical boards, with nine microphones on each.
kind: placement
title: A camera of seven identical arms
frequency: 2 kHz
wave_speed: 343
band: [0.5 kHz, 5 kHz]
elements: 63
symmetry: 7                         # elements.csv names each microphone's board
aperture: {shape: circle, radius: 0.75 m}
keep_out:
  - {shape: circle, radius: 5 cm, centre: [0, 0]}     # the lens
min_spacing: 26 mm
weights: uniform
scan: 30
field_of_view: 30
mainlobe_radius: 0.15
