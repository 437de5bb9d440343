#!/usr/bin/env bash
# Workers as a Slurm array. They hold no state, so they may be pre-empted or time out at any moment.
#   sbatch --export=ALL,COORDINATOR=head-node:4053,CERTS=$HOME/certs/worker deploy/workers.sbatch
#SBATCH --job-name=clusteropt
#SBATCH --array=1-16
#SBATCH --cpus-per-task=8
#SBATCH --mem=4G
#SBATCH --time=12:00:00
#SBATCH --requeue
set -euo pipefail

read -ra clusteropt <<<"${CLUSTEROPT:-clusteropt}"
exec "${clusteropt[@]}" worker --join "$COORDINATOR" --tls "$CERTS" --threads "$SLURM_CPUS_PER_TASK"
