kind: selection
method: branch-and-bound
array: {antennas: 24, spacing: 0.25, group_size: 3}
scene:
  target: 10
  interferers: [{angle: -40, inr: 30}, {angle: -9, inr: 20}, {angle: 2, inr: 25}, {angle: 17, inr: 20}, {angle: 33, inr: 30}, {angle: 60, inr: 20}]
