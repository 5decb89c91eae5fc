# Do robust networks differ in topology?


rule topology:
    input:
        lambda wildcards: pipeline.targets("topology"),


rule attractors:
    """Describe the topology and attractor of one replica's stored networks."""
    input:
        gamma="results/{run}/cases/{case}/gamma/{replica}.parquet",
        stamp=stamp("attractors"),
    output:
        features="results/{run}/cases/{case}/features/{replica}.parquet",
    log:
        "results/{run}/logs/attractors/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/attractors/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("attractors"),
        runtime=minutes("attractors"),
    params:
        job=settings("attractors"),
    shell:
        JOB


rule topology_tables:
    """Compare small γ with large γ, and stable networks with the prior."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        jackknife="results/{run}/tables/jackknife.parquet",
        features=each("results/{run}/cases/{case}/features/{replica}.parquet"),
        stamp=stamp("topology_tables"),
    output:
        topology="results/{run}/tables/topology.parquet",
        topology_claims="results/{run}/tables/topology_claims.parquet",
    log:
        "results/{run}/logs/topology_tables.log",
    benchmark:
        "results/{run}/timings/topology_tables.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("topology_tables"),
    shell:
        JOB


rule draw_topology:
    """Draw the size of each difference."""
    input:
        topology="results/{run}/tables/topology.parquet",
        stamp=stamp("draw_topology"),
    output:
        png=report(
            "results/{run}/figures/topology.png",
            caption="../../report/topology.rst",
            category="Studies",
            labels={"name": "topology"},
        ),
        pdf="results/{run}/figures/topology.pdf",
    log:
        "results/{run}/logs/draw_topology.log",
    benchmark:
        "results/{run}/timings/draw_topology.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_topology"),
    shell:
        JOB
