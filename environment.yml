name: ordinal-lib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - distributed==2026.11.0
      - hypothesis==6.177.1
      - ipykernel==7.4.0
      - joblib==1.6.0
      - jupyterlab==4.7.0
      - jupytext==1.19.8
      - matplotlib==3.11.2
      - mypy==2.5.0
      - nbconvert==7.18.0
      - nbval==0.11.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - pot==0.9.7.post1
      - pyreadstat==1.3.8
      - pytest==9.2.0
      - ruff==0.17.8
      - scipy==1.17.1
      - tqdm==4.70.2
      - --editable .
