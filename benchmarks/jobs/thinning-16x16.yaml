# peak_sidelobe_db <= -25.02
kind: thinning
sites: {grid: [16, 16], spacing: 0.5}
elements: 128
mainlobe_radius: 0.19
