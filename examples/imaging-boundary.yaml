# The 32 elements on the boundary of a 9x9 half-wave square have the same sum co-array as all 81.
kind: imaging
title: Imaging with the boundary of a square
array:
  positions: [
    [-2, -2], [-2, -1.5], [-2, -1], [-2, -0.5], [-2, 0], [-2, 0.5], [-2, 1], [-2, 1.5],
    [-2, 2], [-1.5, -2], [-1.5, 2], [-1, -2], [-1, 2], [-0.5, -2], [-0.5, 2], [0, -2],
    [0, 2], [0.5, -2], [0.5, 2], [1, -2], [1, 2], [1.5, -2], [1.5, 2], [2, -2],
    [2, -1.5], [2, -1], [2, -0.5], [2, 0], [2, 0.5], [2, 1], [2, 1.5], [2, 2]]
psf: {taper: {name: chebyshev, sidelobes: -40}}
angles: [17, 17]
tolerance: 1.0e-8
