#!/bin/bash
#SBATCH --job-name=subdiff-verify
#SBATCH --array=1-8
#SBATCH --cpus-per-task=2
#SBATCH --time=00:30:00
#SBATCH --output=subdiff-%A-%a.log
#
# One shard of `subdiff verify` for each task of the array, which must count from 1. Arguments go to `verify`.
# Submit from a built checkout, or from a project that has subdiff installed:
#
#   job=$(sbatch --parsable examples/cluster/verify.slurm --full)
#   sbatch --dependency=afterany:$job --wrap "npx subdiff merge subdiff-$job/shard-*.json --out verify.json"
#
# To run a lost shard again, say the third of eight: SHARDS=8 RESULTS=subdiff-$job sbatch --array=3 verify.slurm --full
set -euo pipefail

subdiff=node_modules/subdiff/bin/subdiff.js
[ -f "$subdiff" ] || subdiff=bin/subdiff.js
results=${RESULTS:-subdiff-$SLURM_ARRAY_JOB_ID}
mkdir -p "$results"

node "$subdiff" verify "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  --out "$results/shard-$SLURM_ARRAY_TASK_ID.json"
