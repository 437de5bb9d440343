kind: imaging
method: closed-form
array: {positions: [-1.0, -0.5, 0.5, 1.0]}
psf: {taper: {name: chebyshev, sidelobes: -30}}
tolerance: 1.0e-4
starts: 3
