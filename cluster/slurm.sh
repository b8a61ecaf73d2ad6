#!/bin/bash
# Runs an experiment as a Slurm job array, and then merges its shards.
#
#   cluster/slurm.sh EXPERIMENT.yaml OUT SHARDS [FLAGS OF 'opinfer run']...
#
# Shard K goes to OUT/shards/K, the whole to OUT/merged, and Slurm's logs to OUT/logs. After a time
# limit or a failed node, the same command resumes. --force acts once, at submission: it moves the
# earlier shards to OUT/replaced. OPINFER names the program (default: opinfer).
# Edit the lines below for your cluster, or set sbatch's variables such as SBATCH_PARTITION.
#
#SBATCH --job-name=opinfer
#SBATCH --cpus-per-task=1
#SBATCH --time=04:00:00
#SBATCH --open-mode=append
set -euo pipefail
opinfer=${OPINFER:-opinfer}

# Slurm runs this same script for each job, with the job's kind as the first argument.
case ${1:-} in
  --shard-job)
    # Slurm starts a task again after a failed node or a pre-emption, so it must always resume.
    exec "$opinfer" run "$2" --out "$3/shards/$SLURM_ARRAY_TASK_ID" \
      --shard "$SLURM_ARRAY_TASK_ID/$4" --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:5}" \
      --set force=false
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
force=false
run_flags=()
merge_flags=()
for flag in "${@:4}"; do
  if [[ $flag == --force || $flag == force=true || $flag == --set=force=true ]]; then force=true; fi
  if [[ $flag != --force ]]; then run_flags+=("$flag"); fi
  if [[ $flag == --no-report ]]; then merge_flags+=("$flag"); fi
done
if grep -qsiE '^force: *(true|yes|on)\b' -- "$1"; then force=true; fi

# A slip in the file shows now, and not after hours in the queue.
"$opinfer" run "$1" --dry-run "${@:4}"
mkdir -p -- "$out/logs"
if $force; then merge_flags+=(--force); fi
if $force && [[ -d $out/shards ]]; then
  case $(realpath -- "$1") in
    "$(realpath -- "$out")"/shards/* | "$(realpath -- "$out")"/replaced/*)
      echo "$1 is among the results that --force replaces; copy it elsewhere first." >&2
      exit 2
      ;;
  esac
  rm -rf -- "$out/replaced"
  mv -- "$out/shards" "$out/replaced"
fi
logs=${out//%/%%}/logs
array=$(sbatch --parsable --array="1-$3" --output="$logs/shard-%a.log" \
  "$0" --shard-job "${@:1:3}" "${run_flags[@]}")
# The merge runs even if a shard fails, so that its log names that shard.
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" --output="$logs/merge.log" \
  "$0" --merge-job "$out" "${merge_flags[@]}")
echo "Submitted $3 shards as job ${array%%;*}, and the merge into $out/merged as job ${merge%%;*}."
