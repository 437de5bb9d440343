# A flat Ka-band terminal that transmits within 30 degrees of broadside, under a regulator's envelope.
# The envelope is that of 47 CFR 25.209(a)(2), as revised on 4 December 2012: 32 - 25 log(angle) dBi up to 48 degrees,
# -10 dBi up to 85, and 0 dBi beyond. The rule holds in the plane of the orbit from 1.5 degrees. A panel this small has its
# main beam there, so this job begins at 12 degrees, and keeps the rule in every plane.
kind: weights
title: A Ka-band terminal
frequency: 29.75 GHz
band: [29.5 GHz, 30 GHz]
array: {grid: [18, 18], spacing: 5 mm}
element: {cosine: 0.5, gain: 4.9 dBi}
scan: 30
envelope:
  unit: dBi
  off_axis: [[12, 5.02], [48, -10.03], [48, -10], [85, -10], [85, 0]]
min_gain: 27 dBi
element_power: 10 dBm
min_eirp: 25 dBW
errors: {amplitude: 0.3 dB, phase: 2}
