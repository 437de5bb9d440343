kind: switching
method: branch-and-bound
array: {antennas: 8, spacing: 0.25, group_size: 2}
snapshots: 100
blocks: 12
scenes:
  - {from_block: 0, interferers: [{angle: -30, inr: 20}]}
  - {from_block: 6, interferers: [{angle: 35, inr: 20}, {angle: -50, inr: 20}]}
snapshot_counts: [10, 100]
trials: 2
