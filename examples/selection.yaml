# Which antenna of each pair gives the best SINR? From Wang, Greco and Gini.
kind: selection
title: The best antenna of each pair
array: {antennas: 16, spacing: 0.25, group_size: 2}
scene:
  target: 0   # degrees from broadside
  snr: 0      # dB at one antenna
  interferers:
    - {angle: -18, inr: 20}
    - {angle: -12, inr: 20}
    - {angle: 10, inr: 20}
    - {angle: 25, inr: 20}
  # In place of the interferers, your own data as CSV or .npy:
  # covariance: covariance.npy
  # snapshots: snapshots.csv
  # loading: 0.1

# method: rasa   # the paper's
