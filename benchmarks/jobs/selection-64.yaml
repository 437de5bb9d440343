# sinr_db >= 12.1775
kind: selection
array: {antennas: 64, spacing: 0.25, group_size: 2}
scene:
  target: 0
  snr: 0
  interferers:
    - {angle: -18, inr: 20}
    - {angle: -12, inr: 20}
    - {angle: -6, inr: 20}
    - {angle: -3, inr: 20}
    - {angle: 2.5, inr: 20}
    - {angle: 5, inr: 20}
    - {angle: 10, inr: 20}
    - {angle: 25, inr: 20}
