kind: thinning
sites: {grid: [6, 5]}
elements: 16
fixed: [[0.25, 0]]
starts: 2
rounds: 1
