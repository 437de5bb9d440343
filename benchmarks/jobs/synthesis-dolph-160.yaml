# nmse <= 1.2e-8
kind: synthesis
reference: {grid: [16, 16], spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
min_spacing: 0.5
elements: 160
