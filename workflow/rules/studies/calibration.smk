rule repeat:
    """All the sampling of one case again, under another seed."""
    output:
        **writes("repeat", "repeat_density"),
    params:
        job=settings("stages", "replicas", "pooled", "window", "convergence"),
    shell:
        JOB


rule drawn:
    """D(λ) by direct sampling."""
    output:
        **writes("drawn"),
    params:
        job=settings("draws", "bin_width"),
    shell:
        JOB


rule calibration_tables:
    """The scatter between seeds, against the quoted errors."""
    input:
        **reads("repeat", "repeat_density", "drawn"),
    output:
        **writes("calibration", "calibration_density", "calibration_claims"),
    params:
        job=settings("references"),
    shell:
        JOB


rule draw_calibration:
    """The estimates of every seed."""
    input:
        **reads("calibration", "calibration_density"),
    output:
        **writes("calibration", caption=caption("calibration"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
