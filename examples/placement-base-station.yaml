# A base station's panel. Its beams point from 2 to 14 degrees below the horizon, across a sector, and the sky does not count.
# The element is that of 3GPP TR 38.901, table 7.3-1: 8 dBi, and 65 degrees wide in both planes.
kind: placement
title: A base station with downtilt
frequency: 3.6 GHz
band: [3.4 GHz, 3.8 GHz]
elements: 32
aperture: {shape: rectangle, width: 0.4 m, height: 0.7 m}
min_spacing: 55 mm
element: 3gpp-38.901
scan: {azimuth: 45, elevation: [-14, -2]}
field_of_view: {azimuth: 90, elevation: [-60, 15]}
min_gain: 16.5 dBi
element_power: 37 dBm
min_eirp: 68 dBm
