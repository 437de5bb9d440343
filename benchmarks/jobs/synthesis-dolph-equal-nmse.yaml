# elements <= 115
kind: synthesis
reference: {grid: [16, 16], spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
max_nmse: 6.4e-5
