kind: synthesis
reference: {grid: [6, 6], spacing: 0.5, taper: {name: chebyshev, sidelobes: -25}}
max_nmse: 0.01
max_sidelobe: -25
starts: 2
