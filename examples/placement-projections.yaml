# The paper's own method on its own problem, for comparison with placement.yaml.
kind: placement
title: 81 elements by alternating projections
method: alternating-projections
elements: 81
aperture: {shape: rectangle, width: 16, height: 16}
min_spacing: 0.5
mainlobe_radius: 0.08
start: {grid: [9, 9], spacing: 2}
reference: {grid: [33, 33], spacing: 0.5, taper: {name: hamming}}
solver: conjugate-gradient   # or newton
sweep: parallel              # or sequential, the paper's order
passes: 16
starts: 16
