# peak_sidelobe_db <= -15.82
kind: placement
elements: 81
aperture: {shape: rectangle, width: 16, height: 16}
min_spacing: 0.5
mainlobe_radius: 0.08
max_scan: 90
