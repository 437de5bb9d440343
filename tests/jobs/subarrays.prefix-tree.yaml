kind: subarrays
method: prefix-tree
count: 4
subarray: {grid: [3, 3], spacing: 0.5}
aperture: {shape: rectangle, width: 6, height: 5}
sites: [14, 12]
bin_size: 0.3
max_sidelobe: -7
