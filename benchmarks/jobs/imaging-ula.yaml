# images <= 2
kind: imaging
array: {positions: [-2.5, -2.0, -1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5]}
psf: {taper: {name: chebyshev, sidelobes: -40}}
angles: 99
tolerance: 1.0e-8
