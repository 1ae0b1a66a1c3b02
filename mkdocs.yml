site_name: ddbound
site_description: Distribution-free bounds on the response of trusses and frames, from stress-strain data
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
  - Using ddbound:
      - walkthrough.md
      - data-files.md
      - materials.md
      - response.md
      - guarantee.md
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
      - formulations.md
      - rivals.md
      - seglsq.md
      - figures.md
      - benchmarks.md
  - Look-up:
      - glossary.md
      - reference.md
      - development.md
