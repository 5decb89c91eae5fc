# The tails that the config's `rare` lists. The name of a tail ends the names of its cases.


rule rare:
    """Descend into the tail of an observable, in one replica."""
    input:
        stamp=stamp("rare"),
    output:
        rare="results/{run}/cases/{case}/rare/{replica}.parquet",
        rare_samples="results/{run}/cases/{case}/rare_samples/{replica}.parquet",
        rare_descent="results/{run}/cases/{case}/rare_descent/{replica}.parquet",
    log:
        "results/{run}/logs/rare/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/rare/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("rare"),
        runtime=minutes("rare"),
    params:
        job=settings("rare"),
    shell:
        JOB


rule rare_measured:
    """Measure λ and γ of the networks that one descent kept."""
    input:
        rare_samples=each("results/{run}/cases/{case}/rare_samples/{replica}.parquet"),
        stamp=stamp("rare_measured"),
    output:
        rare_measured="results/{run}/cases/{case}/rare_measured/{replica}.parquet",
    log:
        "results/{run}/logs/rare_measured/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/rare_measured/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("rare_measured"),
        runtime=minutes("rare_measured"),
    params:
        job=settings("rare_measured"),
    shell:
        JOB


rule rarity:
    """Estimate the probability of each tail, and the density of its observable."""
    input:
        rare=each("results/{run}/cases/{case}/rare/{replica}.parquet"),
        rare_descent=each("results/{run}/cases/{case}/rare_descent/{replica}.parquet"),
        stamp=stamp("rarity"),
    output:
        rarity="results/{run}/tables/rarity.parquet",
        rare_density="results/{run}/tables/rare_density.parquet",
    log:
        "results/{run}/logs/rarity.log",
    benchmark:
        "results/{run}/timings/rarity.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("rarity"),
    shell:
        JOB


rule rare_networks:
    """Gather the networks of the tails, each with its probability."""
    input:
        rare_measured=each("results/{run}/cases/{case}/rare_measured/{replica}.parquet"),
        rarity="results/{run}/tables/rarity.parquet",
        stamp=stamp("rare_networks"),
    output:
        rare_networks="results/{run}/tables/rare_networks.parquet",
    log:
        "results/{run}/logs/rare_networks.log",
    benchmark:
        "results/{run}/timings/rare_networks.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("rare_networks"),
    shell:
        JOB


rule draw_rarity:
    """Draw how rare each value of an observable is."""
    input:
        rarity="results/{run}/tables/rarity.parquet",
        rare_density="results/{run}/tables/rare_density.parquet",
        stamp=stamp("draw_rarity"),
    output:
        png=report(
            "results/{run}/figures/rarity.png",
            caption="../report/rarity.rst",
            category="Figures",
            labels={"name": "rarity"},
        ),
        pdf="results/{run}/figures/rarity.pdf",
    log:
        "results/{run}/logs/draw_rarity.log",
    benchmark:
        "results/{run}/timings/draw_rarity.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_rarity"),
    shell:
        JOB
