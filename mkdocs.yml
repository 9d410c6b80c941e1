site_name: waverisk
site_description: From a wave record to a design height, a design basis and a breakwater
strict: true
hooks: [docs/hooks.py]
exclude_docs: hooks.py
validation:
  omitted_files: warn
  anchors: warn
theme:
  name: material
  font: false  # nothing loads from the internet
  features: [navigation.sections, content.code.copy, search.highlight]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
  - toc: {permalink: true}
nav:
  - Start:
      - index.md
      - tutorial.md
  - Work with it:
      - workbench.md
      - command.md
      - library.md
      - pyextremes.md
      - reports.md
  - Find the design conditions:
      - records.md
      - gauges.md
      - screening.md
      - methods/design-heights.md
      - methods/fitting.md
      - methods/design-basis.md
      - methods/water-levels.md
      - methods/sea-states.md
      - methods/coastal-conditions.md
  - Design the structure:
      - methods/design-risk.md
      - methods/models.md
      - methods/reliability.md
      - methods/safety-factors.md
      - methods/breakwater.md
      - methods/life-cycle.md
  - Check the numbers:
      - validation/screening.md
      - validation/design-heights.md
      - validation/design-basis.md
      - validation/design-risk.md
      - validation/reliability.md
      - validation/sea-states.md
      - validation/breakwater.md
  - Run it as a service:
      - clients.md
      - jobs.md
      - deployment.md
      - security.md
      - performance.md
  - Look up:
      - reference.md
      - warnings.md
      - limits.md
      - glossary.md
      - architecture.md
