rule reweight:
    """D(λ) and P(λ<0), with errors and a verdict on convergence."""
    input:
        **reads("pilot", "weights", "histogram", "tail", "direct"),
    output:
        **writes("stable_fraction", "density", "convergence", "jackknife"),
    params:
        job=settings("windows", "convergence"),
    shell:
        JOB


rule joint:
    """D(λ, γ), and where the networks of small γ lie."""
    input:
        **reads("jackknife", "gamma", "direct_gamma"),
    output:
        **writes("joint_density", "small_gamma", "networks"),
    params:
        job=settings("small", "resolution"),
    shell:
        JOB


rule cross_check:
    """P(λ<0) beside a second method."""
    input:
        **reads("stable_fraction", "direct", "descents", "late_direct"),
    output:
        **writes("cross_check"),
    params:
        job=settings(),
    shell:
        JOB
