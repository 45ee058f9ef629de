format: jb-book
root: book/index
parts:
  - caption: Before you start
    chapters:
      - file: book/primer
      - file: book/data
      - file: book/how-we-judge
  - caption: The papers
    chapters:
      - file: notebooks/band-power
      - file: notebooks/fuzzy-knn
      - file: notebooks/five-class
      - file: notebooks/preseizure-knn
      - file: notebooks/channel-svm
  - caption: Beyond the papers
    chapters:
      - file: notebooks/what-holds-up
      - file: book/reuse
      - file: notebooks/detecting-seizures
      - file: notebooks/on-a-chip
      - file: notebooks/your-data
  - caption: Reference
    chapters:
      - file: book/running
      - file: book/files
      - file: book/labels
      - file: book/features
      - file: book/detecting
      - file: book/weka
      - file: book/performance
      - file: book/api
        sections:
          - file: book/api/recordings
          - file: book/api/features
          - file: book/api/classifiers
          - file: book/api/scores
          - file: book/api/helper
          - file: book/api/tools
          - file: book/api/book
      - file: book/publishing
      - file: book/contributing
      - file: book/bibliography
