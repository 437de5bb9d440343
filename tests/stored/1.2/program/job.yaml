kind: placement
elements: 5
aperture: {shape: circle, radius: 1.5}
objective: {program: energy, evaluations: 24, parameters: {charge: 2}}
