# A 77 GHz radar's fan beam: narrow in azimuth and wide in elevation, so the main lobe defaults to an ellipse.
kind: placement
title: Radar fan beam
elements: 40
frequency: 77 GHz
aperture: {shape: rectangle, width: 93 mm, height: 12 mm}
min_spacing: 1.95 mm
band: [76 GHz, 81 GHz]
scan: {azimuth: 45, elevation: 8}
field_of_view: {azimuth: 70, elevation: 25}
