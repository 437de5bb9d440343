# peak_sidelobe_db <= -21.8
kind: mimo
frequency: 77 GHz
band: [76 GHz, 81 GHz]
transmit: {elements: 9, aperture: {shape: line, length: 40}, min_spacing: 1}
receive: {elements: 16, aperture: {shape: line, length: 40}, min_spacing: 0.5}
field_of_view: 70
mainlobe_radius: 0.016
