# Selection for robustness by simulated annealing, and Figures 4 and 5.


rule annealing:
    """Run one simulated annealing of Γ."""
    input:
        stamp=stamp("annealing"),
    output:
        annealing="results/{run}/cases/{case}/annealing/{replica}.parquet",
        annealed="results/{run}/cases/{case}/annealed/{replica}.parquet",
    log:
        "results/{run}/logs/annealing/{case}/{replica}.log",
    benchmark:
        "results/{run}/timings/annealing/{case}/{replica}.tsv"
    group:
        "annealing"
    resources:
        **SITE,
        mem_mb=megabytes("annealing"),
        runtime=minutes("annealing"),
    params:
        job=settings("annealing"),
    shell:
        JOB


rule annealing_summary:
    """Tabulate the outcome and the thinned path of each run."""
    input:
        annealing=each("results/{run}/cases/{case}/annealing/{replica}.parquet"),
        stamp=stamp("annealing_summary"),
    output:
        annealing_runs="results/{run}/tables/annealing_runs.parquet",
        annealing_paths="results/{run}/tables/annealing_paths.parquet",
    log:
        "results/{run}/logs/annealing_summary.log",
    benchmark:
        "results/{run}/timings/annealing_summary.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("annealing_summary"),
    shell:
        JOB


rule fig4_annealing:
    """Draw Γ and λ during annealing."""
    input:
        annealing_paths="results/{run}/tables/annealing_paths.parquet",
        stamp=stamp("fig4_annealing"),
    output:
        png=report(
            "results/{run}/figures/fig4_annealing.png",
            caption="../report/annealing.rst",
            category="Figures",
            labels={"name": "fig4_annealing"},
        ),
        pdf="results/{run}/figures/fig4_annealing.pdf",
    log:
        "results/{run}/logs/fig4_annealing.log",
    benchmark:
        "results/{run}/timings/fig4_annealing.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("fig4_annealing"),
    shell:
        JOB


rule example:
    """Measure γ of the annealed networks, and choose Figure 5's."""
    input:
        networks="results/{run}/tables/networks.parquet",
        annealed=each("results/{run}/cases/{case}/annealed/{replica}.parquet"),
        robust_networks="results/{run}/tables/robust_networks.parquet",
        stamp=stamp("example"),
    output:
        annealed_networks="results/{run}/tables/annealed_networks.parquet",
        example="results/{run}/tables/example.parquet",
    log:
        "results/{run}/logs/example.log",
    benchmark:
        "results/{run}/timings/example.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("example"),
    shell:
        JOB


rule fig5_network:
    """Draw a network of small γ."""
    input:
        example="results/{run}/tables/example.parquet",
        stamp=stamp("fig5_network"),
    output:
        png=report(
            "results/{run}/figures/fig5_network.png",
            caption="../report/network.rst",
            category="Figures",
            labels={"name": "fig5_network"},
        ),
        pdf="results/{run}/figures/fig5_network.pdf",
    log:
        "results/{run}/logs/fig5_network.log",
    benchmark:
        "results/{run}/timings/fig5_network.tsv"
    localrule: True
    resources:
        mem_mb=2000,
    params:
        job=settings("fig5_network"),
    shell:
        JOB
