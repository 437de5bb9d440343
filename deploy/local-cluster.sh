#!/usr/bin/env bash
# Starts a coordinator and some workers on this machine, and stops them on Ctrl-C.
#   deploy/local-cluster.sh [WORKERS] [STATE_FOLDER]
# CLUSTEROPT is the command to run; CLUSTER_PORT and HTTP_PORT choose the ports.
set -euo pipefail

workers=${1:-2}
state=${2:-out/cluster}
read -ra clusteropt <<<"${CLUSTEROPT:-clusteropt}"
cluster=127.0.0.1:${CLUSTER_PORT:-4053}
http=127.0.0.1:${HTTP_PORT:-8053}

started=()
trap 'kill "${started[@]}" 2>/dev/null; wait' EXIT
trap 'exit 0' INT TERM

"${clusteropt[@]}" coordinator --bind "$cluster" --http "$http" --db "$state/cluster.db" &
started+=($!)
for ((i = 0; i < workers; i++)); do
  "${clusteropt[@]}" worker --join "$cluster" --threads 1 &
  started+=($!)
done

echo "Submit jobs with: ${clusteropt[*]} submit JOB --url http://$http"
wait "${started[0]}"
