# peak_sidelobe_db <= -24.82
kind: tiling
sites: {grid: [16, 16], spacing: 0.5}
tile: L-tetromino
scan: 12
element: {cosine: 1}
mainlobe_radius: 0.2
