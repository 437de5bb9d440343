kind: weights
array: {cylinder: {radius: 1, columns: 5, rows: 3, arc: 140}}
element: {cosine: 1}
steer: 15
phase_bits: 4
starts: 2
