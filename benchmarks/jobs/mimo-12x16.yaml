# peak_sidelobe_db <= -17.11
kind: mimo
frequency: 77 GHz
band: [76 GHz, 81 GHz]
transmit: {elements: 12, aperture: {shape: rectangle, width: 24, height: 10}, min_spacing: 1.5}
receive: {elements: 16, aperture: {shape: rectangle, width: 24, height: 10}, min_spacing: 1}
field_of_view: {azimuth: 55, elevation: 12}
mainlobe_radius: [0.03, 0.07]
