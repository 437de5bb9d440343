kind: tiling
sites: {grid: [4, 4]}
tile: domino
scan: 20
mainlobe_radius: 0.55
starts: 2
