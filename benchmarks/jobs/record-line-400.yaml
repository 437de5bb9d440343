# peak_sidelobe_db <= -31.65
kind: placement
elements: 400
aperture: {shape: line, length: 300}
min_spacing: 0.5
mainlobe_radius: 0.0051
weights: uniform
