# peak_sidelobe_db <= -24.0
kind: thinning
sites: {grid: [16, 16], spacing: 0.5}
elements: 128
mainlobe_radius: 0.19
element: {dipole: {length: 0.47, radius: 0.002, height: 0.25}}
