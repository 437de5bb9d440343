# images <= 4
kind: imaging
array: {positions: [-2.5, -2.0, -1.0, 0.0, 1.0, 2.0, 2.5]}
psf: {taper: {name: chebyshev, sidelobes: -40}}
angles: 99
method: gradient-descent
tolerance: 1.0e-4
