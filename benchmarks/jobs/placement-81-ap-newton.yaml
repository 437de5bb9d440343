# peak_sidelobe_db <= -12.85
kind: placement
elements: 81
aperture: {shape: rectangle, width: 16, height: 16}
min_spacing: 0.5
mainlobe_radius: 0.08
method: alternating-projections
solver: newton
start: {grid: [9, 9], spacing: 2}
reference: {grid: [33, 33], spacing: 0.5, taper: {name: hamming}}
passes: 16
starts: 16
