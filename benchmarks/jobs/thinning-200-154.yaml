# peak_sidelobe_db <= -23.85
kind: thinning
sites: {grid: 200, spacing: 0.5}
elements: 154
mainlobe_radius: 0.0125
