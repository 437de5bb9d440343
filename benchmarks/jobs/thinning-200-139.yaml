# peak_sidelobe_db <= -24.7
kind: thinning
sites: {grid: 200, spacing: 0.5}
elements: 139
mainlobe_radius: 0.0137
