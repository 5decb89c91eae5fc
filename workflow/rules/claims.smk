# The verdicts on the paper's claims.


rule uniform:
    """Measure λ of the uniform all-to-all network."""
    input:
        stamp=stamp("uniform"),
    output:
        uniform="results/{run}/tables/uniform.parquet",
    log:
        "results/{run}/logs/uniform.log",
    benchmark:
        "results/{run}/timings/uniform.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("uniform"),
    shell:
        JOB


rule claims:
    """Judge each claim of the paper."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        density="results/{run}/tables/density.parquet",
        jackknife="results/{run}/tables/jackknife.parquet",
        long_run="results/{run}/tables/long_run.parquet",
        uniform="results/{run}/tables/uniform.parquet",
        small_gamma="results/{run}/tables/small_gamma.parquet",
        networks="results/{run}/tables/networks.parquet",
        lasting=each("results/{run}/cases/{case}/lasting/{replica}.parquet"),
        horizon=each("results/{run}/cases/{case}/horizon/{replica}.parquet"),
        annealing_runs="results/{run}/tables/annealing_runs.parquet",
        annealed_networks="results/{run}/tables/annealed_networks.parquet",
        links_only="results/{run}/tables/links_only.parquet",
        edge_distance="results/{run}/tables/edge_distance.parquet",
        direct_gamma=each("results/{run}/cases/{case}/direct_gamma.parquet"),
        robustness="results/{run}/tables/robustness.parquet",
        robust_networks="results/{run}/tables/robust_networks.parquet",
        stamp=stamp("claims"),
    output:
        claims="results/{run}/tables/claims.parquet",
    log:
        "results/{run}/logs/claims.log",
    benchmark:
        "results/{run}/timings/claims.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("claims"),
    shell:
        JOB


rule pages:
    """Write the claims and the convergence table as pages of the report."""
    input:
        claims="results/{run}/tables/claims.parquet",
        convergence="results/{run}/tables/convergence.parquet",
        cross_check="results/{run}/tables/cross_check.parquet",
        stamp=stamp("pages"),
    output:
        claims=report(
            "results/{run}/claims.html",
            caption="../report/claims.rst",
            category="Claims",
            labels={"name": "claims"},
        ),
        convergence=report(
            "results/{run}/convergence.html",
            caption="../report/convergence.rst",
            category="Claims",
            labels={"name": "convergence"},
        ),
    log:
        "results/{run}/logs/pages.log",
    benchmark:
        "results/{run}/timings/pages.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("pages"),
    shell:
        JOB
