# elements <= 94
kind: synthesis
reference: {grid: [16, 16], spacing: 0.5, taper: {name: taylor, sidelobes: -40, nbar: 6}}
min_spacing: 0.5
max_nmse: 3.3e-4
max_sidelobe: -39.86
