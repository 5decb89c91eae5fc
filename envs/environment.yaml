# An environment to start Snakemake in; jobs use the Python that started them.
# conda env create -f envs/environment.yaml && conda activate edgechaos && pip install --no-deps -e .
name: edgechaos
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
