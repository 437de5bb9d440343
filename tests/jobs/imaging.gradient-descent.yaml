kind: imaging
method: gradient-descent
array: {positions: [-1.0, -0.5, 0.5, 1.0]}
psf: {taper: {name: chebyshev, sidelobes: -30}}
images: 2
steps: 500
starts: 3
