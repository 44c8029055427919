# conda env create --file environment.yml; conda activate tssdr; pip install --no-deps --editable .
name: tssdr
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - arch-py>=8.0
  - charset-normalizer>=3.4
  - jinja2>=3.1
  - matplotlib-base>=3.10
  - numba>=0.61
  - numpy>=2.1
  - openpyxl>=3.1
  - pandas>=3.0
  - pyarrow>=18.0
  - pydantic>=2.10
  - ruamel.yaml>=0.18
  - scipy>=1.15
  - snakemake>=9.27
  - statsmodels>=0.14.5
  - tabulate>=0.10
  - threadpoolctl>=3.5
  - tqdm>=4.66
