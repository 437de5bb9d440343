kind: weights
array: {grid: [4, 3]}
beams: {azimuth: [-20, 15], elevation: [0, 10]}
phase_bits: 4
amplitude_step: 1 dB
starts: 1
