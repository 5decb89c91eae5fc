rule collect:
    """Direct draws of one case: their λ, and for the stable ones γ and the long run."""
    output:
        **writes("collected"),
    params:
        job=settings("steps", "entries", "most_draws", "wanted"),
    shell:
        JOB


rule models_tables:
    """For each map: its phase, where its robust networks lie, and how N moves them."""
    input:
        **reads("stable_fraction", "jackknife", "gamma", "direct_gamma", "edge_orbits", "collected"),
    output:
        **writes("models", "models_claims"),
    params:
        job=settings("small", "resolution", "maps", "threshold", "replicas", "max_error"),
    shell:
        JOB


rule draw_models:
    """The same, against N."""
    input:
        **reads("models"),
    output:
        **writes("models", caption=caption("models"), category="Studies"),
    params:
        job=settings("style"),
    shell:
        JOB
