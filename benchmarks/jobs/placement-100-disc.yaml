# peak_sidelobe_db <= -29.49
kind: placement
elements: 100
aperture: {shape: circle, radius: 4.5}
min_spacing: 0.5
mainlobe_radius: 0.18
weights: uniform
