kind: thinning
sites: {grid: [5, 4]}
elements: 12
scan: {azimuth: 10}
element: {dipole: {}}
starts: 2
