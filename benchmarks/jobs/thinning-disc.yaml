# peak_sidelobe_db <= -30.35
kind: thinning
sites: {grid: [50, 50], spacing: 0.5}
aperture: {shape: circle, radius: 12.35}
elements: 772
mainlobe_radius: 0.066
