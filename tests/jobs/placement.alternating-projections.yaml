kind: placement
method: alternating-projections
elements: 9
aperture: {shape: rectangle, width: 4, height: 4}
mainlobe_radius: 0.3
start: {grid: [3, 3], spacing: 2}
reference: {grid: [9, 9], spacing: 0.5, taper: {name: hamming}}
passes: 3
starts: 3
