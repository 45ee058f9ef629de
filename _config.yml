title: "eegcore: five EEG epilepsy papers, rebuilt"
author: The eegcore developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build]

# papermill has run the notebooks by the time that this is read; see `eegcore book`.
execute:
  execute_notebooks: "off"

# An address here, or in EEGCORE_REPOSITORY, turns on the Binder and Colab buttons.
repository:
  url: ""
  branch: main
launch_buttons:
  binderhub_url: ""
  colab_url: ""

html:
  favicon: book/static/favicon.svg
  home_page_in_navbar: true
  extra_footer: For research and teaching. This software is not a medical device.

bibtex_bibfiles: [book/references.bib]

sphinx:
  recursive_update: true # or the theme options below would replace those set above
  config:
    # Listed in full to leave out sphinx_thebe, whose script fails in the browser.
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.autosummary
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinx-mathjax-offline
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
    autodoc_default_options:
      exclude-members: set_fit_request, set_score_request, set_split_request
    autodoc_inherit_docstrings: false
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    autosummary_generate: false
    bibtex_default_style: plain
    html_context: { default_mode: auto }
    html_css_files: [book.css]
    html_extra_path: [book/downloads]
    html_js_files: [book.js]
    html_static_path: [book/static]
    html_theme_options:
      navbar_persistent: []
    myst_heading_anchors: 3
    napoleon_custom_sections: [[Attributes, params_style]] # keeps `a, b` and `kept_` as written
    napoleon_use_param: false
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide code
    nb_code_prompt_show: Show code
    nb_render_markdown_format: myst
