title: Confidence Bands for Percentile Lines
author: The percband contributors
copyright: ""
only_build_toc_files: true
exclude_patterns: [".*", README.md, benchmarks, booktools, data, dist, percband_lib, tests]
bibtex_bibfiles: [chapters/references.bib]

html:
  baseurl: "" # where the book is published, for the links in the homework's feedback
repository: # for the buttons that suggest an edit or open an issue. A GitHub workflow finds its own.
  url: ""
  branch: main

execute:
  execute_notebooks: inline # the mode for {eval}; booktools/running.py does the running
  stderr_output: error # so that a Python warning fails the build

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: percband.tex

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon, sphinx_exercise, sphinx_proof]
  local_extensions:
    booktools.extension: .
  config:
    example_checks: true # false turns off the checks that hold only for the book's own data
    nitpicky: true
    project: percband
    language: en
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    numfig_format: {figure: Figure %s, table: Table %s}
    math_numfig: true
    bibtex_reference_style: round
    bibtex_default_style: plain

    autodoc_member_order: bysource
    autodoc_typehints: none # the docstrings state the types in words
    napoleon_custom_sections: [[Attributes, params_style]] # which allows several names in one entry
    napoleon_use_rtype: false
    # The book builds offline, so names from other packages have no page to link to.
    nitpick_ignore_regex: [["py:(class|obj|exc|data)", "(?!percband_lib).*"]]

    mathjax_path: mathjax/tex-svg-full.js
    html_context: {default_mode: auto}
    html_show_copyright: false
    html_copy_source: false
    html_domain_indices: false
    html_use_index: false
    html_theme_options:
      navbar_persistent: [] # a second search box here breaks the menu button
      home_page_in_toc: true
      use_download_button: false # it offers raw MyST; each page links to its notebooks instead
      search_bar_text: Search this book

    latex_additional_files: [booktools/tex/bbm.sty, booktools/tex/percband.sty]
    latex_domain_indices: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      extraclassoptions: oneside,openany
      figure_align: H
      preamble: \usepackage{percband}
      tableofcontents: \sphinxtableofcontents\chapter*{Introduction}\markboth{}{}
      makeindex: ""
      printindex: ""
