site_name: ddbound
site_description: Distribution-free bounds on the response of trusses, frames, and meshed plates and solids, from stress-strain data
use_directory_urls: false # so that the site also opens from the disk
strict: true
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
theme:
  name: material
  font: false # nothing is fetched from other hosts
  features: [content.code.copy, navigation.footer, navigation.sections]
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/
extra_css: [site.css]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
            filters: ["!^_"]
nav:
  - index.md
  - Ways in:
      - A truss or frame: walkthrough.md
      - A meshed plate or solid: continua.md
      - Your own formulation: formulations.md
      - Only seglsq: seglsq.md
  - Data and guarantees:
      - data-files.md
      - materials.md
      - response.md
      - guarantee.md
  - Models and results:
      - model-format.md
      - members.md
      - loads.md
      - quantities.md
      - verdicts.md
      - second-order.md
      - results.md
      - api.md
  - For researchers:
      - method.md
      - proofs.md
      - rivals.md
      - figures.md
  - Look-up:
      - reference.md
      - glossary.md
      - upgrading.md
      - development.md
      - Benchmarks:
          - Overview: benchmarks.md
          - Bounds: benchmarks/bounds.md
          - Widths: benchmarks/widths.md
          - Confidence: benchmarks/confidence.md
          - Frames: benchmarks/frames.md
          - Continua: benchmarks/continua.md
          - Campaign: benchmarks/campaign.md
          - Formulations: benchmarks/formulations.md
          - Rivals: benchmarks/rivals.md
          - seglsq: benchmarks/seglsq.md
          - Reading: benchmarks/reading.md
