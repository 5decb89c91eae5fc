rule production:
    """One replica's multicanonical run."""
    input:
        **reads("weights", "pilot_samples"),
    output:
        **writes("histogram", "trace", "samples"),
    params:
        job=settings("budget"),
    shell:
        JOB


rule tail:
    """Splitting from one replica's stable networks to the end of the window."""
    input:
        **reads("samples"),
    output:
        **writes("tail", "tail_samples"),
    params:
        job=settings("budget", "tuned_moves", "window"),
    shell:
        JOB


rule gamma:
    """γ of one replica's stored networks."""
    input:
        **reads("weights", "samples", "tail_samples"),
    output:
        **writes("gamma"),
    params:
        job=settings("entries"),
    shell:
        JOB


rule direct_gamma:
    """γ of direct draws, where stable networks are common enough."""
    input:
        **reads("weights"),
    output:
        **writes("direct_gamma"),
    params:
        job=settings("entries", "wanted", "most_draws"),
    shell:
        JOB


rule direct:
    """Direct sampling, where stable networks are common enough."""
    input:
        **reads("weights"),
    output:
        **writes("direct"),
    params:
        job=settings("max_evaluations"),
    shell:
        JOB


rule descents:
    """Splitting from the prior, where direct sampling finds too few stable networks."""
    input:
        **reads("weights", "direct"),
    output:
        **writes("descents", "late_direct"),
    params:
        job=settings("budget", "tuned_moves"),
    shell:
        JOB
