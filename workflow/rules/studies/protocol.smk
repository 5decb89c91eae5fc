# Do the initial state, the horizon and our readings of the paper matter?


rule protocol:
    input:
        lambda wildcards: pipeline.targets("protocol"),


rule protocol_tables:
    """Tabulate each variant of the protocol against the base."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        small_gamma="results/{run}/tables/small_gamma.parquet",
        annealing_runs="results/{run}/tables/annealing_runs.parquet",
        stamp=stamp("protocol_tables"),
    output:
        protocol="results/{run}/tables/protocol.parquet",
        protocol_claims="results/{run}/tables/protocol_claims.parquet",
    log:
        "results/{run}/logs/protocol_tables.log",
    benchmark:
        "results/{run}/timings/protocol_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("protocol_tables"),
    shell:
        JOB


rule draw_protocol:
    """Draw what each variant moves."""
    input:
        protocol="results/{run}/tables/protocol.parquet",
        stamp=stamp("draw_protocol"),
    output:
        png=report(
            "results/{run}/figures/protocol.png",
            caption="../../report/protocol.rst",
            category="Studies",
            labels={"name": "protocol"},
        ),
        pdf="results/{run}/figures/protocol.pdf",
    log:
        "results/{run}/logs/draw_protocol.log",
    benchmark:
        "results/{run}/timings/draw_protocol.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_protocol"),
    shell:
        JOB
