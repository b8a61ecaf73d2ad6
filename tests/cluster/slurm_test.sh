#!/bin/bash
# Runs cluster/slurm.sh against a real one-node Slurm, and compares the result with an unbroken run.
#
#   sudo apt-get install slurmctld slurmd slurm-client munge iproute2
#   sudo tests/cluster/slurm_test.sh build/bin/opinfer
#
# The daemons live in private network and process namespaces with a configuration, key and state of
# their own. Nothing outside can reach them, and none outlives this script.
set -euo pipefail
if [[ ${1:-} != --inside ]]; then
  exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside "${1:?name opinfer}"
fi
OPINFER=$(realpath "$2")
script=$(realpath "$(dirname "$0")/../../cluster/slurm.sh")
work=$(mktemp -d)
export OPINFER SLURM_CONF=$work/slurm.conf
cd "$work"
chmod 755 .
trap 'status=$?; ((status == 0)) || tail -n 20 ./*.log ./*/logs/*; rm -rf "$work"' EXIT

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

await() {
  for _ in {1..240}; do
    if "$@"; then return; fi
    sleep 0.5
  done
  fail "gave up waiting for $1"
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
has_ended() { ! kill -0 "$1" 2>/dev/null; }

start_slurm() {
  hostname localhost
  ip link set lo up
  # getaddrinfo resolves no IPv4 address, not even 127.0.0.1, while loopback is the only device.
  ip link add near type veth peer name far
  ip address add 192.0.2.1/24 dev near
  ip link set near up

  (umask 077 && head -c 128 /dev/urandom >munge.key)
  munged --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
    --log-file="$work/munge.log" --seed-file="$work/munge.seed"
  mkdir state spool
  cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
MailProg=/bin/true
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END
  slurmctld
  slurmd
  await node_is_idle
}

without_times() {
  local column
  column=$(head -n 1 "$1" | tr , '\n' | grep -nx seconds | cut -d: -f1)
  cut -d, --complement -f"$column" "$1"
}

start_slurm
cat >suite.yaml <<END
repeats: 2
generate: {agents: 8, steps: [6, 8]}
strategies: [ols, initial_plus]
END
"$OPINFER" run suite.yaml --seed 5 --out unbroken >/dev/null

"$script" suite.yaml "on slurm" 3 --seed 5
await queue_is_empty
diff <(without_times unbroken/results.csv) <(without_times "on slurm/merged/results.csv") ||
  fail "the merged table differs from the unbroken one"
[[ -s "on slurm/merged/report.html" ]] || fail "the merge drew no report"

# As after a time limit: one shard has only its first run, and there is no merged result.
rm -r "on slurm/merged"
sed -i '2,$d' "on slurm/shards/2/journal.csv"
"$script" suite.yaml "on slurm" 3 --seed 5
await queue_is_empty
grep -q "Kept 1 of 3" "on slurm/logs/shard-2.log" || fail "shard 2 did not resume"
diff <(without_times unbroken/results.csv) <(without_times "on slurm/merged/results.csv") ||
  fail "the resumed table differs from the unbroken one"

# A task that is requeued keeps its runs, though it was submitted with --force.
"$script" suite.yaml "on slurm" 3 --seed 5 --force >submitted.txt
await queue_is_empty
task=$(grep -oP 'as job \K[0-9]+' submitted.txt | head -n 1)_2
rm "on slurm/logs/shard-2.log"
scontrol requeue "$task"
scontrol update JobId="$task" StartTime=now
await queue_is_empty
grep -q "Kept 3 of 3" "on slurm/logs/shard-2.log" || fail "the requeued shard lost its runs"

controller=$(<slurmctld.pid)
scontrol shutdown
await has_ended "$controller" # It saves its state on the way out.
echo "PASSED: 3 shards on $(sinfo --version) equal an unbroken run, also after resuming and a requeue"
