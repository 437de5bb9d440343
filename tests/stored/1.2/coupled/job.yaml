kind: placement
frequency: 10 GHz
band: [9.8 GHz, 10.2 GHz]
elements: 8
aperture: {shape: circle, radius: 1.3}
scan: {azimuth: 15}
element: {dipole: {}}
starts: 4
