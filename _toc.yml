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
      - file: book/publishing
      - file: book/contributing
      - file: book/bibliography
