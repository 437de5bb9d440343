# 48 dipoles that couple, for a band and a scan. 'clusteropt verify' then solves the design with nec2c.
kind: placement
title: Coupled dipoles at 3.5 GHz
elements: 48
frequency: 3.5 GHz
band: [3.4 GHz, 3.6 GHz]
aperture: {shape: circle, radius: 300 mm}
min_spacing: 45 mm
scan: {azimuth: 30}
element:
  dipole: {length: 40.3 mm, radius: 0.17 mm, height: 21.4 mm}   # wires along y, over a ground
