ENV = str(Path(workflow.basedir, "envs", "environment.yaml"))
JOB = "job {params.job:q} --input {input:q} --output {output:q} --log {log:q}"


wildcard_constraints:
    run=r"[^/]+",
    case=r"N\d+_k\d+_[^/]+",
    replica=r"\d+",


def of_replica(kind):
    return f"results/{{run}}/cases/{{case}}/{kind}/{{replica}}.parquet"


def of_case(kind):
    return f"results/{{run}}/cases/{{case}}/{kind}.parquet"


def table(name):
    return f"results/{{run}}/tables/{name}.parquet"


def log_of(job):
    return f"results/{{run}}/logs/{job}.log"


def timing_of(job):
    return f"results/{{run}}/timings/{job}.tsv"


def figure(name, caption, category="Figures", label=None):
    """The PNG, which the report shows, and the PDF."""
    png = report(
        f"results/{{run}}/figures/{name}.png",
        caption=str(Path(workflow.basedir, "workflow", "report", f"{caption}.rst")),
        category=category,
        labels={"figure": label or name},
    )
    return [png, f"results/{{run}}/figures/{name}.pdf"]
