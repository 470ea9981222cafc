# docs/cluster.md says how to name the account and the partition.
executor: slurm
jobs: 100
cores: 1  # of each Slurm job, so that the studies of a group run one after another
local-cores: 2
retries: 2  # each attempt asks for twice the memory
latency-wait: 60  # seconds for a node's files to appear on the shared file system
