# peak_sidelobe_db <= -30.84
kind: weights
array: {grid: [12, 12], spacing: 0.5}
failed: [3, 17, 41, 66, 67, 90, 118, 131]
mainlobe_radius: 0.26
