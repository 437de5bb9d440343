#!/usr/bin/env bash
# Packs the tool, installs it in a scratch folder, and uses it there as a newcomer would.
#   tests/installed.sh [FOLDER]    takes the packages from that folder instead
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if (($#)); then
  cp -r "$1" "$scratch/packages"
else
  dotnet pack "$root/src/Cli" -o "$scratch/packages" --verbosity quiet
fi
cd "$scratch"
if find packages -name '*.nupkg' -size +60M | grep .; then
  echo "That package is over 60 MB." >&2
  exit 1
fi
dotnet tool install ClusterOpt --tool-path tool --source packages

tool/clusteropt init selection >job.yaml
tool/clusteropt run job.yaml --out out
tool/clusteropt evaluate out/elements.csv --json | grep '"elements": 8,'

# The quality benchmark's quick jobs, so that a loss of quality fails CI.
CLUSTEROPT=$scratch/tool/clusteropt dotnet run --project "$root/benchmarks" -- \
  quality coarray-16 record-line-400 service-tiles selection split-16 weights-failed weights-notch
