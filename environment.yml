# For conda, and for Windows:
#   conda env create -f environment.yml
#   conda activate cellkit
#   jupyter lab
name: cellkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9.13
  - ipywidgets>=7.7.1
  - jinja2>=3.1.2
  - jupyterlab>=4.2.0
  - matplotlib>=3.9.2
  - numpy>=1.26.4
  - openpyxl>=3.1.2,<3.2
  - pandas>=2.2.2
  - scipy>=1.13.1
  - seaborn>=0.13.2
  - tqdm>=4.66.1
  - voila>=0.5.8
  - xlsxwriter>=3.2.0
  - nbval>=0.11.0
  - psutil>=6.0.0
  - pytest>=8.2.0
  - pytest-xdist>=3.6.1
  - pip
  - pip:
      - ciw>=3.2.0
      - playwright>=1.44.0
      - python-calamine>=0.12.0
      - -e .
