kind: placement
frequency: 10 GHz
elements: 10
aperture: {shape: polygon, vertices: [[-2, -2], [2, -2], [2.5, 1], [0, 3], [-2.5, 1]]}
min_spacing: 15 mm
mainlobe_radius: 0.3
max_scan: 20
starts: 8
