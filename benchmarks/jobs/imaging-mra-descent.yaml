# relative_error <= 1.2e-2
kind: imaging
array: {positions: [-2.5, -2.0, -1.0, 0.0, 1.0, 2.0, 2.5]}
psf: {taper: {name: chebyshev, sidelobes: -40}}
angles: 99
method: gradient-descent
images: 2
starts: 20
