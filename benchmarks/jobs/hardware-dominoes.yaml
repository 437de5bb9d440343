# peak_sidelobe_db <= -22.7
kind: tiling
sites: {grid: [16, 16], spacing: 0.5}
tile: domino
scan: {azimuth: 25, elevation: 25}
element: {cosine: 1}
mainlobe_radius: 0.2
