#!/bin/bash
# requeue_test.sh OPINFER: runs cluster/slurm.sh against a stand-in for sbatch, which runs every
# task twice, as Slurm does after a requeue.
set -euo pipefail
OPINFER=$(realpath "$1")
script=$(realpath "$(dirname "$0")/../../cluster/slurm.sh")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export OPINFER PATH=$work:$PATH

cat >sbatch <<'END'
#!/bin/bash
set -e
tasks=""
while [[ $1 == --* ]]; do
  if [[ $1 == --array=* ]]; then tasks=${1#--array=1-}; fi
  shift
done
for task in $(seq "${tasks:-0}"); do
  SLURM_ARRAY_TASK_ID=$task "$@" &>"first-$task.log"
  SLURM_ARRAY_TASK_ID=$task "$@" &>"again-$task.log"
done
[[ -n $tasks ]] || "$@" &>merge.log
echo 7
END
chmod +x sbatch
printf 'repeats: 4\ngenerate: {agents: 5, steps: 6}\nstrategies: [ols]\n' >suite.yaml
{ cat suite.yaml && echo "force: true"; } >forcing.yaml

# submit EXPERIMENT FLAG...: the first start of a shard keeps nothing, and its second everything.
submit() {
  if ! "$script" "$1" out 2 --no-report "${@:2}" || grep Kept first-?.log ||
    ! grep -q "Kept 2 of 2" again-2.log || (($(wc -l <out/merged/results.csv) != 5)); then
    echo "FAILED with $*" >&2
    tail ./*.log >&2
    exit 1
  fi
}
submit suite.yaml --seed 1
submit suite.yaml --seed 2 --force
submit suite.yaml --seed 3 --set force=true
submit forcing.yaml --seed 4
test -s out/replaced/1/journal.csv
