# For conda and mamba. A test keeps it in agreement with pyproject.toml.
name: airlife
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python>=3.11
  - filelock>=3.16
  - fonttools>=4.50
  - jinja2>=3.1
  - lazy-loader>=0.4
  - matplotlib-base>=3.11
  - numpy>=2.4
  - pandas>=2.2
  - pyarrow>=26
  - pydantic>=2.14,<3
  - pyyaml>=6
  - scipy>=1.17
  - snakemake-minimal>=9.27,<10
  - pip
  - pip:
      - python-calamine>=0.10
      - typst>=0.15
      - --editable .
