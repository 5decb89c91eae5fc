rule pilot:
    """A replica's first estimate of D(λ), and starting points for its walkers."""
    output:
        **writes("pilot", "pilot_samples"),
    params:
        job=settings(
            "method",
            "effort",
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
    """Frozen multicanonical weights, from the pooled pilots or from two smaller sizes."""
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
            "refinement",
            "walkers",
            "flatness",
        ),
    shell:
        JOB
