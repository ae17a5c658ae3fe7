format: jb-book
root: chapters/index
parts:
  - caption: To begin
    chapters:
      - file: chapters/method
      - file: chapters/primer
  - caption: The paper
    numbered: 2
    chapters:
      - file: chapters/model
      - file: chapters/pivots
      - file: chapters/region
      - file: chapters/density
      - file: chapters/constants
      - file: chapters/comparison
      - file: chapters/tablets
  - caption: Beyond the paper
    numbered: 2
    chapters:
      - file: chapters/assumptions
      - file: chapters/lives
      - file: chapters/signs
      - file: chapters/optimal
      - file: chapters/curves
      - file: chapters/tolerance
      - file: chapters/next-batch
  - caption: For a course
    numbered: 2
    chapters:
      - file: chapters/teachers
      - file: chapters/your-own
      - file: chapters/lab
  - caption: Reference
    numbered: 1
    chapters:
      - file: chapters/choosing
      - file: chapters/glossary
      - file: chapters/notation
      - file: chapters/tour
      - file: chapters/api
      - file: chapters/diagnostics
      - file: chapters/accuracy
      - file: chapters/validation
      - file: chapters/differences
      - file: chapters/contributors
      - file: chapters/bibliography
  - caption: A manual for shelf lives
    numbered: 2
    chapters:
      - file: chapters/own-data
      - file: chapters/study
      - file: chapters/files
      - file: chapters/command-line
