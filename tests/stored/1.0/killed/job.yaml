kind: placement
elements: 12
aperture: {shape: circle, radius: 2.5}
mainlobe_radius: 0.3
starts: 120
