# envelope_margin_db >= 1.37
kind: placement
elements: 96
aperture: {shape: circle, radius: 5}
min_spacing: 0.55
scan: {azimuth: 45, elevation: [-25, 5]}
element: {cosine: 1, gain: 6}
min_gain: 21.7
envelope: {off_axis: [[13, -15], [30, -19], [180, -19]]}
