kind: imaging
transmit: {grid: [2, 2], spacing: 1}
receive: {grid: [2, 2], spacing: 0.5}
psf: {taper: {name: hamming}}
images: 3
phase_bits: 4
starts: 3
