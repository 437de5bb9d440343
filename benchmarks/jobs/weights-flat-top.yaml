# peak_sidelobe_db <= -36.6
kind: weights
array: {grid: 24, spacing: 0.5}
beam: {azimuth: [-20, 20], ripple: 0.5, transition: 7}
