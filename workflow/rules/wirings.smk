# A user's own networks, compared with chance.


rule given:
    """Measure λ and γ of the network in a file, if it has weights."""
    input:
        stamp=stamp("given"),
    output:
        given="results/{run}/cases/{case}/given.parquet",
    log:
        "results/{run}/logs/given/{case}.log",
    benchmark:
        "results/{run}/timings/given/{case}.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("given"),
    shell:
        JOB


rule comparison:
    """Rank one wiring among its rewirings."""
    input:
        stamp=stamp("comparison"),
    output:
        ranks="results/{run}/cases/{case}/ranks.parquet",
        rewired="results/{run}/cases/{case}/rewired.parquet",
        knockouts="results/{run}/cases/{case}/knockouts.parquet",
        lost_genes="results/{run}/cases/{case}/lost_genes.parquet",
        rungs="results/{run}/cases/{case}/rungs.parquet",
    log:
        "results/{run}/logs/comparison/{case}.log",
    benchmark:
        "results/{run}/timings/comparison/{case}.tsv"
    priority: 1  # the answer comes before the sampling
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("comparison"),
        runtime=minutes("comparison"),
    params:
        job=settings("comparison"),
    shell:
        JOB


rule wirings:
    """Gather the comparisons of all wirings, and correct them for their number."""
    input:
        ranks=each("results/{run}/cases/{case}/ranks.parquet"),
        rewired=each("results/{run}/cases/{case}/rewired.parquet"),
        knockouts=each("results/{run}/cases/{case}/knockouts.parquet"),
        lost_genes=each("results/{run}/cases/{case}/lost_genes.parquet"),
        rungs=each("results/{run}/cases/{case}/rungs.parquet"),
        stamp=stamp("wirings"),
    output:
        wirings="results/{run}/tables/wirings.parquet",
        rewirings="results/{run}/tables/rewirings.parquet",
        links="results/{run}/tables/links.parquet",
        nodes="results/{run}/tables/nodes.parquet",
        genes="results/{run}/tables/genes.parquet",
        ladder="results/{run}/tables/ladder.parquet",
    log:
        "results/{run}/logs/wirings.log",
    benchmark:
        "results/{run}/timings/wirings.tsv"
    priority: 1
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("wirings"),
    shell:
        JOB


rule draw_wirings:
    """Draw one wiring among its rewirings, with its teams and critical links, or many at once."""
    input:
        wirings="results/{run}/tables/wirings.parquet",
        rewirings="results/{run}/tables/rewirings.parquet",
        links="results/{run}/tables/links.parquet",
        genes="results/{run}/tables/genes.parquet",
        ladder="results/{run}/tables/ladder.parquet",
        stamp=stamp("draw_wirings"),
    output:
        png=report(
            "results/{run}/figures/wirings.png",
            caption="../report/wirings.rst",
            category="Figures",
            labels={"name": "wirings"},
        ),
        pdf="results/{run}/figures/wirings.pdf",
    log:
        "results/{run}/logs/draw_wirings.log",
    benchmark:
        "results/{run}/timings/draw_wirings.tsv"
    priority: 1
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_wirings"),
    shell:
        JOB
