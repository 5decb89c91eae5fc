#!/usr/bin/env bash
# Runs a command on a private one-node SLURM. As root:
#   unshare --net --mount tests/slurm_cluster.sh DIR COMMAND...
set -euo pipefail
dir=$1
shift
host=$(hostname -s)
mkdir -p "$dir"/{etc,state,spool}

ip link set lo up
ip addr add 127.0.0.2/8 dev lo # name resolution fails without a second address

cat >"$dir/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.sock
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
MailProg=/bin/true
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=${CPUS:-4} RealMemory=$((${CPUS:-4} * 2000))
PartitionName=debug Nodes=ALL Default=YES State=UP MaxTime=20
PartitionName=urgent Nodes=ALL State=UP PriorityTier=2
CONF
mount --bind "$dir/etc" /etc/slurm # the jobstep plugin drops SLURM_CONF

stop() {
    timeout 10 scancel --user root || true
    for daemon in slurmd slurmctld munged; do
        if [ -f "$dir/$daemon.pid" ]; then kill "$(cat "$dir/$daemon.pid")" || true; fi
    done
}
trap stop EXIT

(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
munged --force --key-file "$dir/munge.key" --socket "$dir/munge.sock" \
    --pid-file "$dir/munged.pid" --log-file "$dir/munged.log" --seed-file "$dir/munge.seed"
slurmctld
slurmd
for _ in $(seq 60); do
    if [ "$(sinfo --noheader --format %T)" = idle ]; then break; fi
    sleep 1
done
"$@"
