# peak_sidelobe_db <= -36.15
kind: placement
elements: 500
aperture: {shape: circle, radius: 9}
min_spacing: 0.5
mainlobe_radius: 0.0901
weights: uniform
