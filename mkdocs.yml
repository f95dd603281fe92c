# The manual as a site with search: pip install ".[docs]", and then mkdocs serve or mkdocs build.
site_name: keelsim
site_dir: build/site
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/
theme:
  name: readthedocs
  highlightjs: false  # It would be fetched from elsewhere.
plugins: [search]
markdown_extensions: [toc: {permalink: true}]
extra_css: [site.css]
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}
nav:
  - Start:
      - index.md
      - install.md
      - concepts.md
      - tutorial-service-vessel.md
      - tutorial-calibration.md
      - tutorial-controller.md
      - first-ship.md
      - glossary.md
  - Describe a ship: [scenarios.md, ships.md, power.md, drivetrains.md, fuels.md, data.md]
  - Run it: [voyages.md, optimiser.md, replay.md, solvers.md]
  - Analyse it: [capability.md, studies.md, sizing.md, calibration.md, sweeps.md, linear.md]
  - Hand it over: [results.md, reports.md]
  - Extend it: [python.md, own-components.md, fmu-import.md, fmu-export.md]
  - Look something up: [commands.md, keys.md, components.md, methods.md]
  - Judge keelsim: [validation.md, speed.md, robustness.md, architecture.md]
