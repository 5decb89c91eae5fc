rule models_tables:
    """For each map: its phase, and where its robust networks lie."""
    input:
        **reads("stable_fraction", "jackknife", "gamma"),
    output:
        **writes("models", "models_claims"),
    params:
        job=settings("small", "resolution", "maps"),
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
