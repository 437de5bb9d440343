# How few phase-only transmissions give a -40 dB point spread function? This is the sparse array of Rajamäki et al.
kind: imaging
title: Imaging with seven elements
array: {positions: [-2.5, -2.0, -1.0, 0.0, 1.0, 2.0, 2.5]}   # wavelengths; or transmit: and receive: separately
psf: {taper: {name: chebyshev, sidelobes: -40}}              # on the sum co-array; or {file: psf.csv}
angles: 99

tolerance: 1.0e-8
# images: 8       # in place of the tolerance: the best function with this many
# phase_bits: 5   # real phase shifters
