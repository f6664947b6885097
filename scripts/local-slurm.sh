#!/usr/bin/env bash
# Runs a command beside a one-node Slurm of its own, which listens only on loopback:
#
#   sudo apt-get install --no-install-recommends slurmctld slurmd slurm-client munge
#   scripts/local-slurm.sh sinfo
#
# It needs root, as slurmd does. Its key, socket, state and logs are in a scratch folder, so it
# touches no other Slurm or MUNGE on the machine. MAX_ARRAY_SIZE and SLURM_PORT change the defaults.
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "local-slurm: $1" >&2
  exit 2
}

[[ $# -gt 0 ]] || fail "give the command to run, as in: $0 sinfo"
[[ $EUID -eq 0 ]] || fail "slurmd needs root; run this with sudo"
for program in munged slurmctld slurmd sbatch; do
  command -v $program >/dev/null ||
    fail "$program is missing; install slurmctld, slurmd, slurm-client and munge"
done

# The daemons can only be told to listen on the address of the host's own name.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
[[ $address == 127.* ]] ||
  fail "$(hostname) is not a loopback address; run this after: unshare --uts, then: hostname localhost"

folder=$(mktemp -d "${TMPDIR:-/tmp}/vliwsim-slurm.XXXXXX")
host=$(hostname -s)
port=${SLURM_PORT:-$((20000 + RANDOM % 5000 * 2))}
daemons=()
export SLURM_CONF=$folder/slurm.conf

stop() {
  # A job would outlive the daemons. SLURM_CONF leads only to ours.
  for _ in {1..50}; do
    jobs=$(timeout 2 squeue --noheader --format=%F 2>/dev/null | sort -u) || break
    [[ -n $jobs ]] || break
    # shellcheck disable=SC2086
    scancel $jobs 2>/dev/null || true
    sleep 0.2
  done
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null && wait "$daemon" || true
  done
  rm -rf "$folder"
}
trap stop EXIT

# Each in a session of its own, out of reach of a Ctrl-C for the command. The last is stopped first.
start() {
  setsid "$@" >"$folder/$1.log" 2>&1 </dev/null &
  daemons=($! "${daemons[@]}")
}

await() {
  for _ in {1..150}; do
    "$@" && return
    sleep 0.2
  done
  tail -n 20 "$folder"/*.log >&2
  fail "the daemons did not come up"
}

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
cat >"$SLURM_CONF" <<CONF
ClusterName=local
SlurmctldHost=$host($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=${MAX_ARRAY_SIZE:-1001}
NodeName=$host NodeAddr=$address CPUs=$(nproc) State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

start munged --foreground --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed"
await test -S "$folder/munge.socket"
start slurmctld -D
start slurmd -D
await node_is_idle
"$@"
