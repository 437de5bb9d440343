# peak_sidelobe_db <= -31.6
kind: placement
elements: 1000
aperture: {shape: line, length: 750}
min_spacing: 0.5
mainlobe_radius: 0.00202
weights: uniform
