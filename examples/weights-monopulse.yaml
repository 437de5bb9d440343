# The difference channel of a monopulse line. Without `beam`, the same job gives the sum channel.
kind: weights
title: A monopulse line
frequency: 9.4 GHz
array: {grid: 32, spacing: 0.5}
element: {cosine: 1}
steer: 20
beam: {difference: azimuth}
mainlobe_radius: 0.13
max_sidelobe: -25 dB
errors: {amplitude: 0.2 dB, phase: 1.5}
