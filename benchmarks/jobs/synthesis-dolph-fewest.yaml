# elements <= 86
kind: synthesis
reference: {grid: [16, 16], spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
min_spacing: 0.5
max_nmse: 7.9e-3
max_sidelobe: -29.91
