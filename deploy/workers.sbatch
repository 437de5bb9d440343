#!/usr/bin/env bash
# Workers as a Slurm array. They hold no state, so they may be pre-empted or time out at any moment.
# The variables go in the environment, since sbatch's --export would split the list at its comma:
#   COORDINATOR=head-a:4053,head-b:4053 CERTS=$HOME/certs/worker sbatch deploy/workers.sbatch
#SBATCH --job-name=clusteropt
#SBATCH --array=1-16
#SBATCH --cpus-per-task=8
#SBATCH --mem=4G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --export=ALL
set -euo pipefail

read -ra clusteropt <<<"${CLUSTEROPT:-clusteropt}"
exec "${clusteropt[@]}" worker --join "$COORDINATOR" --tls "$CERTS" --threads "$SLURM_CPUS_PER_TASK"
