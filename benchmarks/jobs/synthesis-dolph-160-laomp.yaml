# nmse <= 7.95e-3
kind: synthesis
reference: {grid: [16, 16], spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
min_spacing: 0.5
elements: 160
method: laomp
look_ahead: 15
