# peak_sidelobe_db <= -30.98
kind: weights
array: {grid: 32, spacing: 0.5}
beam: {difference: azimuth}
mainlobe_radius: 0.13
