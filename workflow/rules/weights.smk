rule pilot:
    """A replica's first estimate of D(λ), and starting points for its walkers."""
    output:
        **writes("pilot", "pilot_samples"),
    params:
        job=settings(
            "method",
            "budget",
            "tuned_moves",
            "bin_width",
            "flat",
            "window",
            "walkers",
            "flatness",
            "final_ln_f",
            "patience",
        ),
    shell:
        JOB


rule weights:
    """The frozen bias of the walks, from the pooled pilots or from two smaller sizes."""
    input:
        **reads("pilot", "pilot_samples", "histogram"),
    output:
        **writes("weights"),
    params:
        job=settings(
            "histogram",
            "tuned_moves",
            "bin_width",
            "window",
            "pooled",
            "extrapolated_from",
        ),
    shell:
        JOB
