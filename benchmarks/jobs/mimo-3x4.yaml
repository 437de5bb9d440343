# peak_sidelobe_db <= -10.85
kind: mimo
transmit: {elements: 3, aperture: {shape: line, length: 6}, min_spacing: 1}
receive: {elements: 4, aperture: {shape: line, length: 6}, min_spacing: 0.5}
field_of_view: 60
mainlobe_radius: 0.085
