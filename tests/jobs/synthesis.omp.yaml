kind: synthesis
method: omp
reference: {grid: [8, 6], spacing: 0.5, taper: {name: taylor, sidelobes: -30}}
elements: 30
