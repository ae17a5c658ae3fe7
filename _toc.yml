format: jb-book
root: chapters/index
parts:
  - caption: Choosing and using
    numbered: 2
    chapters:
      - file: chapters/tablets
  - caption: Reference
    chapters:
      - file: chapters/contributors
      - file: chapters/bibliography
