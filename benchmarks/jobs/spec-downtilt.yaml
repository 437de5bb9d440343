# peak_sidelobe_db <= -21.51
kind: placement
elements: 48
aperture: {shape: rectangle, width: 6, height: 8}
min_spacing: 0.55
scan: {azimuth: 30, elevation: [-30, -5]}
field_of_view: {azimuth: 90, elevation: [-90, 20]}
element: {cosine: 1}
mainlobe_radius: [0.23, 0.17]
