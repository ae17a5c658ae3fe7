"""The theme's buttons to the book's own repository, for an edit or an issue."""

import os

from sphinx.application import Sphinx
from sphinx.config import Config


def add_buttons(app: Sphinx, config: Config) -> None:
    """Take the repository from `_config.yml`, or else from the GitHub workflow that is running."""
    options = config.html_theme_options
    if not options.get("repository_url") and "GITHUB_REPOSITORY" in os.environ:
        options["repository_url"] = f"https://github.com/{os.environ['GITHUB_REPOSITORY']}"
    if options.get("repository_url"):
        options.update(
            use_repository_button=True, use_edit_page_button=True, use_issues_button=True
        )


def setup(app: Sphinx) -> None:
    """Register the step above."""
    app.connect("config-inited", add_buttons)
