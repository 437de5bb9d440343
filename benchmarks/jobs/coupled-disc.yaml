# peak_sidelobe_db <= -28.15
kind: placement
elements: 100
aperture: {shape: circle, radius: 4.5}
min_spacing: 0.5
mainlobe_radius: 0.18
weights: uniform
element: {dipole: {length: 0.47, radius: 0.002, height: 0.25}}
