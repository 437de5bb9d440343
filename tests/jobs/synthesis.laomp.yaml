kind: synthesis
method: laomp
reference: {grid: 16, spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
candidate_spacing: 0.125
look_ahead: 4
max_nmse: 0.05
