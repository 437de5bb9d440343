kind: subarrays
count: 3
subarray: {grid: [2, 3], spacing: 0.5}
aperture: {shape: circle, radius: 2.5}
max_beamwidth_product: 500
steering: {u: 0.2, v: 0.1, phase_bits: 3}
doa: {snr: [-5, 5, 15], trials: 120}
starts: 4
