kind: placement
elements: 8
aperture: {shape: line, length: 6}
scan: 20
mainlobe_radius: 0.2
starts: 4
rounds: 1
vary: {elements: [6, 8, 20]}
