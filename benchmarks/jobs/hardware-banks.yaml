# peak_sidelobe_db <= -21.82
kind: thinning
sites: {grid: [16, 16], spacing: 0.5}
groups: {banks: 2}
elements: 96
mainlobe_radius: 0.19
