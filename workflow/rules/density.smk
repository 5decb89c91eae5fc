# From the walks to D(λ) and P(λ<0), and so to Figures 1 and 2.


rule reweight:
    """Estimate D(λ) and P(λ<0), with errors and a verdict on convergence."""
    input:
        pilot=each("results/{run}/cases/{case}/pilot/{replica}.parquet"),
        weights=each("results/{run}/cases/{case}/weights.parquet"),
        histogram=each("results/{run}/cases/{case}/histogram/{replica}.parquet"),
        tail=each("results/{run}/cases/{case}/tail/{replica}.parquet"),
        direct=each("results/{run}/cases/{case}/direct.parquet"),
        stamp=stamp("reweight"),
    output:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        density="results/{run}/tables/density.parquet",
        convergence="results/{run}/tables/convergence.parquet",
        jackknife="results/{run}/tables/jackknife.parquet",
    log:
        "results/{run}/logs/reweight.log",
    benchmark:
        "results/{run}/timings/reweight.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("reweight"),
    shell:
        JOB


rule fig1_density:
    """Draw D(λ) for each k."""
    input:
        density="results/{run}/tables/density.parquet",
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        stamp=stamp("fig1_density"),
    output:
        png=report(
            "results/{run}/figures/fig1_density.png",
            caption="../report/density.rst",
            category="Figures",
            labels={"name": "fig1_density"},
        ),
        pdf="results/{run}/figures/fig1_density.pdf",
    log:
        "results/{run}/logs/fig1_density.log",
    benchmark:
        "results/{run}/timings/fig1_density.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("fig1_density"),
    shell:
        JOB


rule scaling:
    """Fit linear and quadratic laws to log P(λ<0) against N."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        stamp=stamp("scaling"),
    output:
        scaling="results/{run}/tables/scaling.parquet",
    log:
        "results/{run}/logs/scaling.log",
    benchmark:
        "results/{run}/timings/scaling.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("scaling"),
    shell:
        JOB


rule fig2_scaling:
    """Draw P(λ<0) against N."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        scaling="results/{run}/tables/scaling.parquet",
        stamp=stamp("fig2_scaling"),
    output:
        png=report(
            "results/{run}/figures/fig2_scaling.png",
            caption="../report/scaling.rst",
            category="Figures",
            labels={"name": "fig2_scaling"},
        ),
        pdf="results/{run}/figures/fig2_scaling.pdf",
    log:
        "results/{run}/logs/fig2_scaling.log",
    benchmark:
        "results/{run}/timings/fig2_scaling.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("fig2_scaling"),
    shell:
        JOB


rule cross_check:
    """Set P(λ<0) beside a second method."""
    input:
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        direct=each("results/{run}/cases/{case}/direct.parquet"),
        descents=each("results/{run}/cases/{case}/descents.parquet"),
        late_direct=each("results/{run}/cases/{case}/late_direct.parquet"),
        stamp=stamp("cross_check"),
    output:
        cross_check="results/{run}/tables/cross_check.parquet",
    log:
        "results/{run}/logs/cross_check.log",
    benchmark:
        "results/{run}/timings/cross_check.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("cross_check"),
    shell:
        JOB


rule diagnostics:
    """Draw one case's weights, histograms, walks and replicas."""
    input:
        pilot=each("results/{run}/cases/{case}/pilot/{replica}.parquet"),
        weights="results/{run}/cases/{case}/weights.parquet",
        histogram=each("results/{run}/cases/{case}/histogram/{replica}.parquet"),
        trace=each("results/{run}/cases/{case}/trace/{replica}.parquet"),
        tail=each("results/{run}/cases/{case}/tail/{replica}.parquet"),
        stamp=stamp("diagnostics"),
    output:
        png=report(
            "results/{run}/figures/diagnostics/{case}.png",
            caption="../report/diagnostics.rst",
            category="Diagnostics",
            labels={"name": "{case}"},
        ),
        pdf="results/{run}/figures/diagnostics/{case}.pdf",
    log:
        "results/{run}/logs/diagnostics/{case}.log",
    benchmark:
        "results/{run}/timings/diagnostics/{case}.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("diagnostics"),
    shell:
        JOB
