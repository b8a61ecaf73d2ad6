#!/bin/bash
# Runs an experiment as a Slurm job array, and then merges its shards.
#
#   cluster/slurm.sh EXPERIMENT.yaml OUT SHARDS [FLAGS OF 'opinfer run']...
#
# Shard K goes to OUT/shards/K, the whole to OUT/merged, and Slurm's logs to OUT/logs. After a time
# limit or a failed node, the same command resumes. OPINFER names the program (default: opinfer).
# Edit the lines below for your cluster, or set sbatch's variables such as SBATCH_PARTITION.
#
#SBATCH --job-name=opinfer
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
set -euo pipefail
opinfer=${OPINFER:-opinfer}

# Slurm runs this same script for each job, with the job's kind as the first argument.
case ${1:-} in
  --shard-job)
    exec "$opinfer" run "$2" --out "$3/shards/$SLURM_ARRAY_TASK_ID" \
      --shard "$SLURM_ARRAY_TASK_ID/$4" --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:5}"
    ;;
  --merge-job)
    exec "$opinfer" merge "$2/shards" --out "$2/merged" "${@:3}"
    ;;
esac

if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 EXPERIMENT.yaml OUT SHARDS [FLAGS OF 'opinfer run']..." >&2
  exit 2
fi
out=$2
merge_flags=()
for flag in "${@:4}"; do
  if [[ $flag == --force || $flag == --no-report ]]; then merge_flags+=("$flag"); fi
done

# A slip in the file shows now, and not after hours in the queue.
"$opinfer" run "$1" --dry-run "${@:4}"
mkdir -p -- "$out/logs"
logs=${out//%/%%}/logs
array=$(sbatch --parsable --array="1-$3" --output="$logs/shard-%a.log" "$0" --shard-job "$@")
# The merge runs even if a shard fails, so that its log names that shard.
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" --output="$logs/merge.log" \
  "$0" --merge-job "$out" "${merge_flags[@]}")
echo "Submitted $3 shards as job ${array%%;*}, and the merge into $out/merged as job ${merge%%;*}."
