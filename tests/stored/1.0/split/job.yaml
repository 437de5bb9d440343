kind: split
method: swap
array: {antennas: 12, spacing: 0.25, group_size: 2}
target: 10
starts: 6
