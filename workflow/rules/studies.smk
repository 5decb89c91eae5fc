from edgechaos.config.schema import STUDIES
from edgechaos.fingerprint import PACKAGE

caption = str(PACKAGE / "studies/{}/caption.rst").format

for study in STUDIES:

    include: f"studies/{study}.smk"

    rule:
        name:
            study
        input:
            lambda wildcards, study=study: bridge.targets(study),
