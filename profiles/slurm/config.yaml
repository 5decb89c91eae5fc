# snakemake --profile profiles/slurm. docs/clusters.md explains it.

default-resources:
  # Your account and partition go here. Without them, the cluster's defaults apply.
  # slurm_account: my_account
  # slurm_partition: my_partition
  # No submission asks for more, retries included.
  max_runtime: 240 # minutes
  max_mem_mb: 16000
  # For rules of your own
  mem_mb: 2000
  runtime: 30

executor: slurm
logger: edgechaos # which shows why a submission was refused
jobs: 32 # submissions at a time, each with the jobs of one case
cores: 8 # the most that a submission asks for
# These jobs do not read each other's files, and would otherwise be submitted one by one.
group-components: [annealing=8, repeat=8]
# A retry asks for more time and memory, and carries on where the last attempt stopped.
retries: 3
latency-wait: 60
# sacct needs accounting, and misses cancelled jobs.
slurm-status-command: squeue
# The plugin waits for ever for a preempted job that SLURM does not put back in the queue.
slurm-requeue: true
