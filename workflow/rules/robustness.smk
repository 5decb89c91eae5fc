# The sensitivity γ of the sampled networks, its tail, D(λ, γ), and Figure 3.


rule gamma:
    """Measure γ of one replica's stored networks."""
    input:
        weights=each("results/{run}/cases/{case}/weights.parquet"),
        samples=each("results/{run}/cases/{case}/samples/{replica}.parquet"),
        tail_samples=each("results/{run}/cases/{case}/tail_samples/{replica}.parquet"),
        stamp=stamp("gamma"),
    output:
        gamma="results/{run}/cases/{case}/gamma/{replica}.parquet",
    log:
        "results/{run}/logs/gamma/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/gamma/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("gamma"),
        runtime=minutes("gamma"),
    params:
        job=settings("gamma"),
    shell:
        JOB


rule direct_gamma:
    """Measure γ of direct draws, where stable networks are common enough."""
    input:
        weights=each("results/{run}/cases/{case}/weights.parquet"),
        stamp=stamp("direct_gamma"),
    output:
        direct_gamma="results/{run}/cases/{case}/direct_gamma.parquet",
    log:
        "results/{run}/logs/direct_gamma/{case}.log",
    benchmark:
        "results/{run}/timings/direct_gamma/{case}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("direct_gamma"),
        runtime=minutes("direct_gamma"),
    params:
        job=settings("direct_gamma"),
    shell:
        JOB


rule joint:
    """Estimate D(λ, γ), and where the networks of small γ lie."""
    input:
        jackknife="results/{run}/tables/jackknife.parquet",
        gamma=each("results/{run}/cases/{case}/gamma/{replica}.parquet"),
        direct_gamma=each("results/{run}/cases/{case}/direct_gamma.parquet"),
        stamp=stamp("joint"),
    output:
        joint_density="results/{run}/tables/joint_density.parquet",
        small_gamma="results/{run}/tables/small_gamma.parquet",
        networks="results/{run}/tables/networks.parquet",
    log:
        "results/{run}/logs/joint.log",
    benchmark:
        "results/{run}/timings/joint.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("joint"),
    shell:
        JOB


rule robust_tail:
    """Sample the most robust of the stable networks by γ, in one replica."""
    input:
        gamma=each("results/{run}/cases/{case}/gamma/{replica}.parquet"),
        stamp=stamp("robust_tail"),
    output:
        robust_samples="results/{run}/cases/{case}/robust_samples/{replica}.parquet",
    log:
        "results/{run}/logs/robust_tail/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/robust_tail/{case}/{replica}.tsv"
    group:
        "{run}_{case}"
    resources:
        **SITE,
        mem_mb=megabytes("robust_tail"),
        runtime=minutes("robust_tail"),
    params:
        job=settings("robust_tail"),
    shell:
        JOB


rule robustness:
    """Find where in λ the robust networks lie, against how rare they are."""
    input:
        robust_samples=each("results/{run}/cases/{case}/robust_samples/{replica}.parquet"),
        networks="results/{run}/tables/networks.parquet",
        jackknife="results/{run}/tables/jackknife.parquet",
        joint_density="results/{run}/tables/joint_density.parquet",
        stamp=stamp("robustness"),
    output:
        robustness="results/{run}/tables/robustness.parquet",
        robust_networks="results/{run}/tables/robust_networks.parquet",
        robust_density="results/{run}/tables/robust_density.parquet",
    log:
        "results/{run}/logs/robustness.log",
    benchmark:
        "results/{run}/timings/robustness.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("robustness"),
    shell:
        JOB


rule draw_robustness:
    """Draw the mean λ and the share at the edge against the rarity of the robustness."""
    input:
        robustness="results/{run}/tables/robustness.parquet",
        stamp=stamp("draw_robustness"),
    output:
        png=report(
            "results/{run}/figures/robustness.png",
            caption="../report/robustness.rst",
            category="Figures",
            labels={"name": "robustness"},
        ),
        pdf="results/{run}/figures/robustness.pdf",
    log:
        "results/{run}/logs/draw_robustness.log",
    benchmark:
        "results/{run}/timings/draw_robustness.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("draw_robustness"),
    shell:
        JOB


rule fig3_joint_density:
    """Draw D(λ, γ)."""
    input:
        small_gamma="results/{run}/tables/small_gamma.parquet",
        joint_density="results/{run}/tables/joint_density.parquet",
        stable_fraction="results/{run}/tables/stable_fraction.parquet",
        robust_density="results/{run}/tables/robust_density.parquet",
        stamp=stamp("fig3_joint_density"),
    output:
        png=report(
            "results/{run}/figures/fig3_joint_density.png",
            caption="../report/joint_density.rst",
            category="Figures",
            labels={"name": "fig3_joint_density"},
        ),
        pdf="results/{run}/figures/fig3_joint_density.pdf",
    log:
        "results/{run}/logs/fig3_joint_density.log",
    benchmark:
        "results/{run}/timings/fig3_joint_density.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("fig3_joint_density"),
    shell:
        JOB


rule links_only:
    """Measure γ over the links alone, for the stable networks of Figure 5's size."""
    input:
        networks="results/{run}/tables/networks.parquet",
        stamp=stamp("links_only"),
    output:
        links_only="results/{run}/tables/links_only.parquet",
    log:
        "results/{run}/logs/links_only.log",
    benchmark:
        "results/{run}/timings/links_only.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("links_only"),
    shell:
        JOB
