# Which neighbouring elements share a phase shifter, so that half the channels scan without grating lobes?
kind: tiling
title: A Ka-band panel with a channel for each pair of elements
frequency: 28 GHz
sites: {grid: [12, 12], spacing: 5.35 mm}
tile: domino                        # or L-tromino, L-tetromino, or a list of shapes
scan: {azimuth: 25, elevation: 15}
element: {cosine: 1}
mainlobe_radius: 0.25               # in sine space
min_efficiency: 0.7
