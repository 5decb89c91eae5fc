# Snakemake reads this on every run, beside any --profile.
rerun-incomplete: true
keep-going: true
# One view of progress and failures takes their place. `--quiet host` brings back Snakemake's lines.
quiet: [rules, host]
# The default scheduler solves an integer program after every job.
scheduler: greedy
# Judge a touched file by its content, up to this size.
max-checksum-file-size: 100MB
